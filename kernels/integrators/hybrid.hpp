// The hybrid integrator's drift (Chambers 1999; Rein et al. 2019), in democratic heliocentric
// coordinates: while it runs, x is heliocentric and u barycentric.
#pragma once

#include "kernels/integrators/radau.hpp"
#include "kernels/integrators/watching.hpp"
#include "kernels/measures/review.hpp"
#include "kernels/orbits/gravity.hpp"

namespace orbitsweep::kernels {

template <class S>
KERNEL_INLINE typename S::Mask in_encounter(const S& s, int i) {
  return s.details[i].in_encounter != 0.0;
}

/// The primary's pull and the near share of the pairs', for the bodies in an encounter.
struct EncounterEquations {
  static constexpr bool with_first = false;
  static constexpr bool reads_velocity = false;
  static constexpr bool evolves = false;

  template <class S>
  KERNEL_OUTLINE void evaluate(S& s, const typename S::Real& /*time*/) const {
    using Real = typename S::Real;
    s.each_planet([&](int i) {
      Body<Real>& body = s.bodies[i];
      const auto own = in_encounter(s, i);
      Vec3<Real> sum = zero_vector<Real>();
      if (any(own)) {
        sum = fnma(select(own, s.bodies[0].gm * inverse_cube(body.x), Real(0.0)), body.x, sum);
        // As in add_mutual_pull(), a lone thread meets each pair once.
        const bool both_ways = S::alone && s.program.massive[i];
        for (int k = 0; k < s.program.source_count; ++k) {
          const int j = s.program.sources[k];
          if (both_ways && j >= i) break;
          const auto both = own && in_encounter(s, j);
          if (j == i || !any(both)) continue;
          Body<Real>& other = s.bodies[j];
          const Vec3<Real> apart = other.x - body.x;
          const Real near =
              select(both, (1.0 - far_share(s, i, j, norm(apart))) * inverse_cube(apart), Real(0.0));
          sum = fma(other.gm * near, apart, sum);
          if (both_ways) other.acceleration = fnma(body.gm * near, apart, other.acceleration);
        }
      }
      body.acceleration = sum;
    });
  }
};

/// Minus the primary's barycentric velocity.
template <class S>
KERNEL_INLINE typename S::Vec reflex_velocity(S& s) {
  return inverse_primary_mass(s) * s.mass_weighted([&](int j) { return s.bodies[j].u; });
}

/// Makes the primary's jump over h, and returns to Jacobi coordinates.
template <class S>
KERNEL_STAGE void leave_democratic(S& s, const typename S::Real& h) {
  const auto reflex = reflex_velocity(s);
  s.each_planet([&](int i) {
    s.bodies[i].x = fma(h, reflex, s.bodies[i].x);
    s.bodies[i].u += reflex;
  });
  find_jacobi(s);
}

/// From `offset` into a drift of length `whole`: the last attempt, of length h, for the bodies in an
/// encounter, and a Kepler orbit for the rest.
template <class Real>
struct HybridPath {
  Real offset, h, whole;

  template <class S>
  KERNEL_OUTLINE void move(S& s, const Real& time) const {
    s.each_planet([&](int i) {
      const auto& detail = s.details[i];
      const auto inside = in_encounter(s, i);
      Phase<Real> phase = {detail.start_r, detail.start_v};
      if (!all(inside)) phase = after_kepler_step(phase, s.bodies[0].gm, offset + time);
      if (any(inside)) {
        const Phase<Real> near = radau_between(s.radau[i], time, h);
        phase = {select(inside, near.r, phase.r), select(inside, near.v, phase.v)};
      }
      s.bodies[i].x = phase.r;
      s.bodies[i].u = phase.v;
    });
  }

  template <class S>
  KERNEL_INLINE void settle(S& s, const Real& time) const {
    leave_democratic(s, offset + time - 0.5 * whole);
    s.once([&] { s.bodies[0].r = fma(offset + time, s.bodies[0].v, s.details[0].start_r); });
  }
};

/// The lanes in which two bodies with mass meet, and those in which a massless body meets one.
template <class Mask>
struct Encounters {
  Mask of_massive, of_massless;
};

/// The values of Detail::in_encounter, besides 0.
inline constexpr double with_massless = 1;
inline constexpr double between_massive = 2;

/// Marks the bodies whose Kepler orbits came within a switching distance.
template <class S>
KERNEL_STAGE Encounters<typename S::Mask> find_encounters(S& s, const typename S::Real& h) {
  using Real = typename S::Real;
  Real of_massive = 0.0;
  Real of_massless = 0.0;
  s.each_planet([&](int i) {
    const bool massive = s.program.massive[i];
    Real mark = 0.0;
    for (int k = 0; k < (massive ? s.program.body_count - 1 : s.program.source_count); ++k) {
      const int j = massive ? k + 1 : s.program.sources[k];
      if (j == i) continue;
      const Real critical = max(s.details[i].switch_distance, s.details[j].switch_distance);
      const auto near = Nearness<Real>(critical, h).may_have_met(s.bodies[i], s.bodies[j]);
      if (!any(near)) continue;
      const Real kind = massive && s.program.massive[j] ? between_massive : with_massless;
      mark = select(near && approach<NotedStart>(s, i, j, h).at_least < critical, max(kind, mark), mark);
    }
    s.details[i].in_encounter = mark;
    Real& found = massive ? of_massive : of_massless;
    found = max(mark, found);
  });
  return {s.largest(of_massive) == between_massive && h != 0.0, s.largest(of_massless) > 0.0 && h != 0.0};
}

/// The first of a few equal steps through a drift of length h that suit the marked bodies' orbits and
/// passages.
template <class S, class Real = typename S::Real>
KERNEL_STAGE Real first_step_for(S& s, const Real& h) {
  const auto rate2 = [](const Vec3<Real>& r, const Vec3<Real>& v, const Real& mu) {
    return orbital_rate2(v, 1.0 / norm(r), mu);
  };
  Real fastest = 0.0;
  s.each_planet([&](int i) {
    const auto& own = s.details[i];
    if (!any(in_encounter(s, i))) return;
    fastest =
        max(select(in_encounter(s, i), rate2(own.start_r, own.start_v, s.bodies[0].gm), Real(0.0)), fastest);
    s.each_source([&](int j) {
      const auto both = in_encounter(s, i) && in_encounter(s, j);
      if (j >= i || !any(both)) return;
      const auto& other = s.details[j];
      const Real of_pair =
          rate2(own.start_r - other.start_r, own.start_v - other.start_v, s.bodies[i].gm + s.bodies[j].gm);
      fastest = max(select(both, of_pair, Real(0.0)), fastest);
    });
  });
  const Real steps = abs(h) * sqrt(s.largest(fastest)) / s.constants().step_factor;
  return h / (floor(min(steps, Real(0x1p30))) + 1.0);
}

/// Integrates the marked bodies over the drift, from Detail::start_r and start_v into Radau::x and v.
template <class S>
KERNEL_STAGE void cross_encounters(S& s, const typename S::Real& whole, const typename S::Real& first_step,
                                   const typename S::Real& start, const typename S::Mask& lanes,
                                   const typename S::Mask& watched) {
  using Real = typename S::Real;
  s.each_planet([&](int i) {
    Radau<Real>& body = s.radau[i];
    body.x = s.details[i].start_r;
    body.v = s.details[i].start_v;
    body.x_carry = body.v_carry = zero_vector<Real>();
  });
  const Real zero = 0.0;
  s.adaptive = {zero, zero, first_step, zero, zero, zero, zero, zero};
  radau_cover(s, whole, lanes, [&](const Real& h, const typename S::Mask& pending) {
    if constexpr (lane_count<Real> > 1) {
      EncounterSteps<Real>& count = s.header->encounter_steps;
      count = {count.of_pack + 1.0, select(pending, count.own + 1.0, count.own)};
    }
    radau_begin(s, false);
    const auto taken = radau_attempt(s, EncounterEquations{}, h, pending);
    if (s.program.stops.any && any(taken && watched)) {
      const HybridPath<Real> path = {s.adaptive.elapsed, h, whole};
      watch_path(s, path, h, start + path.offset, taken && watched);
    }
    radau_commit(s, false, h, taken);
    return taken;
  });
}

/// Integrates the bodies with mass through their own encounters, if they have any, into Scratch::kepler_end.
template <class S>
KERNEL_STAGE void move_massive(S& s, const typename S::Real& h, const typename S::Real& start,
                               const typename S::Mask& encounter, const typename S::Mask& watched) {
  using Real = typename S::Real;
  if (s.program.stops.any)
    watch_interval(s, HybridPath<Real>{Real(0.0), h, h}, h, start, watched && !encounter);
  if (!any(encounter)) return;
  cross_encounters(s, h, first_step_for(s, h), start, encounter, watched);
  s.each_planet([&](int i) {
    const auto crossed = encounter && in_encounter(s, i);
    auto& end = s.details[i].scratch.kepler_end;
    end = {select(crossed, s.radau[i].x, end.x), select(crossed, s.radau[i].v, end.u)};
  });
}

/// The lanes that have halted for an event of a body with mass.
template <class S>
KERNEL_INLINE typename S::Mask halted_by_massive(const S& s) {
  const typename S::Real row = floor(s.halt.code * (1.0 / halt_radix));
  const typename S::Real body = fnma(typename S::Real(halt_radix), floor(row * (1.0 / halt_radix)), row);
  typename S::Mask found(false);
  s.each_source([&](int j) { found = found || body == 1.0 * j; });
  return found;
}

/// A massless body needs the planets that it meets integrated beside it, in steps that suit it. Those copies
/// are then thrown away and the planets are moved by themselves, so that their bits do not depend on it.
template <class S>
KERNEL_OUTLINE void move_massless_then_massive(S& s, const typename S::Real& h, const typename S::Real& start,
                                               const Encounters<typename S::Mask>& found,
                                               const typename S::Mask& watched) {
  using Real = typename S::Real;
  const auto lanes = found.of_massless && s.running();
  cross_encounters(s, h, h, start, lanes, watched);
  const Halt<Real> first_halt = s.halt;
  const auto to_find_again = lanes && halted_by_massive(s);
  s.halt.code = select(to_find_again, Real(0.0), s.halt.code);
  s.halt.kept = select(to_find_again, Real(0.0), s.halt.kept);

  // The massless bodies are done. They are hidden from the stops, and what was kept of them is set aside.
  s.each_planet([&](int i) {
    Detail<Real>& detail = s.details[i];
    auto& end = detail.scratch.kepler_end;
    if (!s.program.massive[i]) {
      const auto crossed = lanes && in_encounter(s, i);
      end = {select(crossed, s.radau[i].x, end.x), select(crossed, s.radau[i].v, end.u)};
      detail.newtonian = detail.kept.r;
      detail.stage_sum = detail.kept.v;
      detail.was_present = detail.present;
      detail.present = select(lanes, Real(0.0), detail.present);
    }
    detail.in_encounter = select(detail.in_encounter == between_massive, detail.in_encounter, Real(0.0));
    s.bodies[i].x = end.x;
    s.bodies[i].u = end.u;
    start_interval_at(detail, detail.start_r, detail.start_v);
  });
  move_massive(s, h, start, found.of_massive, watched);
  s.each_planet([&](int i) {
    if (s.program.massive[i]) return;
    Detail<Real>& detail = s.details[i];
    detail.present = select(lanes, detail.was_present, detail.present);
    detail.kept.r = select(to_find_again, detail.newtonian, detail.kept.r);
    detail.kept.v = select(to_find_again, detail.stage_sum, detail.kept.v);
  });
  // A graze that only the copies made still counts.
  const auto missed = to_find_again && s.running();
  s.halt = {select(missed, first_halt.code, s.halt.code), select(missed, first_halt.at, s.halt.at),
            select(missed, first_halt.kept, s.halt.kept)};
}

template <class S>
KERNEL_STAGE void hybrid_drift(S& s, const typename S::Real& h, const typename S::Real& start,
                               const typename S::Mask& watched) {
  using Real = typename S::Real;
  find_heliocentric(s);
  const Vec3<Real> centre_velocity = barycentre(s).v;
  s.each_planet([&](int i) { s.bodies[i].u -= centre_velocity; });
  const Vec3<Real> reflex = reflex_velocity(s);
  s.each_planet([&](int i) {
    s.details[i].start_r = s.bodies[i].x = fma(0.5 * h, reflex, s.bodies[i].x);
    s.details[i].start_v = s.bodies[i].u;
  });
  s.once([&] { s.details[0].start_r = s.bodies[0].r; });
  start_interval(s);

  // The Jacobi state is not needed again before it is set anew.
  s.each_planet([&](int i) {
    Body<Real>& body = s.bodies[i];
    body.r = body.x;
    body.v = body.u;
    measure_distance(body);
  });
  const Real half_h = 0.5 * h;
  s.template each_planet_in_stages<KeplerStep<Real>>([&](auto stage, int i, auto& step) {
    Body<Real>& body = s.bodies[i];
    const Orbiting<Real> about_primary = {body.r, body.v, body.distance, body.inverse_distance,
                                          s.bodies[0].gm};
    step.template take<stage.value>(about_primary, half_h, s.alarm);
    if constexpr (stage.value == KeplerStep<Real>::stages - 1) {
      s.details[i].scratch.kepler_end.x = body.x = body.r;
      s.details[i].scratch.kepler_end.u = body.u = body.v;
    }
  });
  const auto found = find_encounters(s, h);
  if (any(found.of_massless)) {
    move_massless_then_massive(s, h, start, found, watched);
  } else {
    move_massive(s, h, start, found.of_massive, watched);
  }
  s.each_planet([&](int i) {
    s.bodies[i].x = s.details[i].scratch.kepler_end.x;
    s.bodies[i].u = s.details[i].scratch.kepler_end.u;
  });
  HybridPath<Real>{Real(0.0), h, h}.settle(s, h);
}

}  // namespace orbitsweep::kernels
