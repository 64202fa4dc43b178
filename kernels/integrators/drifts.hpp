// The operators that move the bodies: along Kepler orbits, or in straight lines.
#pragma once

#include "kernels/integrators/watching.hpp"

namespace orbitsweep::kernels {

template <int stage, class Real>
KERNEL_INLINE void take_kepler_stage(Body<Real>& body, const Real& half_h, KeplerStep<Real>& step,
                                     bool& alarm) {
  step.template take<stage>({body.r, body.v, body.distance, body.inverse_distance, body.mu}, half_h, alarm);
  if constexpr (stage == KeplerStep<Real>::stages - 1) measure_distance(body);
}

template <class S>
KERNEL_STAGE void kepler_drift(S& s, const typename S::Real& h) {
  Body<typename S::Real>* const bodies = s.bodies;
  const typename S::Real half_h = 0.5 * h;
  s.template each_planet_in_stages<KeplerStep<typename S::Real>>([&](auto stage, int i, auto& step) {
    take_kepler_stage<stage.value>(bodies[i], half_h, step, s.alarm);
  });
}

template <class S>
KERNEL_STAGE void straight_drift(S& s, const typename S::Real& h) {
  s.each_planet([&](int i) {
    auto& body = s.bodies[i];
    body.r = fma(h, body.v, body.r);
    measure_distance(body);
    if (!all(is_finite(body.distance))) s.alarm = true;
  });
}

template <class S>
KERNEL_INLINE void plain_drift(S& s, Operator op, const typename S::Real& h) {
  if (!S::full || op == Operator::kepler) {
    kepler_drift(s, h);
  } else if constexpr (S::full) {
    straight_drift(s, h);
  }
  drift_centre(s, h);
}

/// A drift from Detail::start_r and start_v.
struct DriftPath {
  Operator op;

  template <class S>
  KERNEL_OUTLINE void move(S& s, const typename S::Real& time) const {
    s.each_body(s.program.centre_moves, [&](int i) {
      s.bodies[i].r = s.details[i].start_r;
      s.bodies[i].v = s.details[i].start_v;
      measure_distance(s.bodies[i]);
    });
    plain_drift(s, op, time);
    find_heliocentric(s);
  }

  template <class S>
  KERNEL_INLINE void settle(S& /*s*/, const typename S::Real& /*time*/) const {}
};

/// Where planet i began a drift. Few drifts need to know, so it is worked out only on demand.
struct DriftStart {
  template <class S>
  KERNEL_INLINE static typename S::Vec position(const S& s, int i) {
    return heliocentric_of(s, i, [&](int j) { return s.details[j].start_r; });
  }
  template <class S>
  KERNEL_INLINE static typename S::Real radial(const S& s, int i) {
    return dot(position(s, i), heliocentric_of(s, i, [&](int j) { return s.details[j].start_v; }));
  }
};

template <class Real, class ItsDetail>
KERNEL_INLINE void note_drift_start(const Body<Real>& body, ItsDetail& detail) {
  detail.start_r = body.r;
  detail.start_v = body.v;
}

/// Does all that `stop` asks for with a drift that has been made.
template <class S>
KERNEL_INLINE void examine_drift(S& s, Operator op, const typename S::Real& h, const typename S::Real& start,
                                 const typename S::Mask& watched) {
  const Stops stops = s.program.stops;
  const DriftPath path = {op};
  find_heliocentric(s);
  follow_radii(s, start + h);
  if (stops.record) record_encounters(s, path, h, start, watched);
  typename S::Mask event_suspected(false);
  if (stops.escape || stops.primary || stops.pairs)
    event_suspected = suspected_event<DriftStart>(s, h, watched) > 0.0;
  typename S::Mask condition_suspected(false);
  if (stops.condition) {
    read_condition_inputs(s, start + h);
    condition_suspected = watched && condition_may_hold(s, h);
  }
  if (any(event_suspected || condition_suspected)) {
    search_for_event_or_condition(s, path, h, start, event_suspected, condition_suspected);
    path.move(s, h);
  }
  if (s.program.observers != 0) observe_interval(s, path, h, start, watched);
}

template <class S>
KERNEL_STAGE void watched_drift(S& s, Operator op, const typename S::Real& h, const typename S::Real& start,
                                const typename S::Mask& lanes) {
  s.each_body(s.program.centre_moves, [&](int i) { note_drift_start(s.bodies[i], s.details[i]); });
  if (s.program.stops.condition) {
    find_heliocentric(s);
    read_condition_inputs(s, start);
    start_condition_interval(s, typename S::Mask(true));
  }
  plain_drift(s, op, h);
  examine_drift(s, op, h, start, lanes && s.running());
}

}  // namespace orbitsweep::kernels
