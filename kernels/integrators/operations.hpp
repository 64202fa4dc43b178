// The three things that a back end does to records: start, advance and observe.
#pragma once

#include "kernels/forces/after_step.hpp"
#include "kernels/integrators/broken_step.hpp"
#include "kernels/integrators/ias15.hpp"
#include "kernels/integrators/splitting.hpp"
#include "kernels/measures/chaos.hpp"
#include "kernels/measures/flags.hpp"

namespace orbitsweep::kernels {

/// Keeps each planet's largest eccentricity and angular rate at pericentre, |r x v| / q^2.
template <class S>
KERNEL_STAGE void sample_orbits(S& s, const typename S::Mask& lanes) {
  using Real = typename S::Real;
  s.each_planet([&](int i) {
    const Body<Real>& body = s.bodies[i];
    auto& detail = s.details[i];
    const Real v2 = norm2(body.v);
    const Real mu_e =
        norm(fnma(dot(body.r, body.v), body.v, fnma(body.mu, body.inverse_distance, v2) * body.r));
    const Real rate = (body.mu + mu_e) * (body.mu + mu_e) * inverse_cube(cross(body.r, body.v));
    const auto counted = lanes && s.present(i);
    detail.max_eccentricity = max(select(counted, mu_e / body.mu, Real(0.0)), detail.max_eccentricity);
    detail.max_pericentre_rate = max(select(counted, rate, Real(0.0)), detail.max_pericentre_rate);
  });
}

/// Fills the header's totals, and x and u, from the Jacobi state.
template <class S>
KERNEL_STAGE void measure(S& s) {
  find_heliocentric(s);
  const auto newtonian = newtonian_energy(s);
  const auto energy = newtonian + effects_energy(s);
  const auto momentum = angular_momentum(s);
  s.once([&] { s.header->totals = {energy, newtonian, momentum}; });
  sample_orbits(s, typename S::Mask(true));
}

/// Readies a record that has m, x and u for each body, and the primary's inertial state in body 0.
template <class S>
KERNEL_OUTLINE void start(S& s) {
  using Real = typename S::Real;
  if (s.program.adaptive) {
    s.each_body(true, [&](int i) {
      s.radau[i].x = i == 0 ? s.bodies[0].r : s.bodies[i].x;
      s.radau[i].v = i == 0 ? s.bodies[0].v : s.bodies[i].u;
    });
  }
  sum_masses(s);
  find_jacobi(s);
  place_centre(s, first_phase(s));
  review_system(s, typename S::Mask(true), Real(0.0));
  if (s.program.updating_effects != 0) update_effect_state(s, typename S::Mask(true), Real(0.0));
  measure(s);
  if constexpr (follows_tangent<S>) sample_tangent(s, typename S::Mask(true), Real(0.0));
  if (s.program.measures.any) start_measures(s);
  stir_noise(s, select(s.constants().steps_before_epoch == 0.0, Real(infinity), Real(0.0)));
  mend_broken_step(s);
  run_steps(s, s.program.scheme.enter, s.constants().dt, Real(0.0), typename S::Mask(false));
  s.close();
}

template <class Real>
KERNEL_INLINE Real steps_since_sample(const Real& steps) {
  return fnma(Real(sampling_interval), floor(steps * (1.0 / sampling_interval)), steps);
}

/// After a step that raised the alarm, or in which a pair came near. Returns whether a lane may have halted.
template <class S>
KERNEL_INLINE bool examine_step(S& s) {
  examine_encounters(s);
  if (!s.team.any(s.alarm)) return false;
  fail_where_not_finite(s);
  s.alarm = false;
  return true;
}

/// Takes up to `count` steps, and fewer if a lane halts. Returns how many.
template <class S>
KERNEL_STAGE int take_fixed_steps(S& s, int count) {
  const typename S::Real h = s.constants().dt;
  for (int taken = 1; taken <= count; ++taken) {
    s.nearness = 0.0;
    split_step(s, h, s.clock.steps * h, typename S::Mask(true));
    s.clock.steps = s.clock.steps + 1.0;
    if constexpr (S::full) {
      if (s.program.random_effects != 0) stir_noise(s, h);
      if (s.program.measures.any) measure_fixed_step(s);
      if (s.program.updating_effects != 0) update_effect_state(s, typename S::Mask(true), s.clock.steps * h);
    }
    if constexpr (follows_tangent<S>) {
      const auto sampled = is_multiple(s.clock.steps, tangent_interval) && s.running();
      if (any(sampled)) sample_tangent(s, sampled, s.clock.steps * h);
    }
    if (s.team.any(s.alarm || came_near(s)) && examine_step(s)) return taken;
  }
  return count;
}

/// How many steps all lanes can take before one reaches its goal or samples its orbits; at most `limit`.
template <class Real>
KERNEL_INLINE int steps_in_stretch(const Goal<Real>& goal, const Clock<Real>& clock, int limit) {
  const Real room = min(goal.steps - clock.steps, sampling_interval - steps_since_sample(clock.steps));
  double count = limit;
  for (int k = 0; k < lane_count<Real>; ++k) count = min(lane(room, k), count);
  return count < 1 ? 0 : static_cast<int>(count);
}

template <class S>
KERNEL_INLINE typename S::Mask is_due_for_review(const S& s) {
  return is_multiple(s.clock.steps, fixed_review_interval) && s.running();
}

template <class S>
KERNEL_INLINE void sample_when_due(S& s) {
  const auto sampled = steps_since_sample(s.clock.steps) == 0.0 && s.running();
  if (!any(sampled)) return;
  sample_orbits(s, sampled);
  if (s.program.stops.pairs) share_closest_approach(s, sampled);
}

template <class S>
KERNEL_INLINE void review_when_due(S& s) {
  const auto reviewed = is_due_for_review(s);
  if (any(reviewed)) review_system(s, reviewed, s.clock.steps * s.constants().dt);
}

template <class S>
KERNEL_INLINE int advance_fixed(S& s, int limit) {
  int taken = 0;
  while (taken + s.inner_steps < limit && all(s.running())) {
    const int count = steps_in_stretch(s.header->goal, s.clock, limit - taken);
    if (count == 0) break;
    taken += take_fixed_steps(s, count);
    sample_when_due(s);
    review_when_due(s);
    if constexpr (S::full) {
      if (s.program.log_slots > 0) pause_where_log_fills(s);
      if (s.program.layout.losses != 0) pause_where_dropped(s);
    }
  }
  return taken;
}

template <class S>
KERNEL_STAGE int advance_adaptive(S& s, int limit) {
  using Real = typename S::Real;
  const typename S::Mask every(true);
  int attempts = 0;
  for (; attempts + s.inner_steps < limit; ++attempts) {
    if (any(is_due(s.program, s.header->goal, s.clock, s.adaptive, s.halt))) break;
    const Real h = s.adaptive.next;
    const bool limited = s.program.layout.step_limits != 0;
    const auto aimed = limited ? heads_for_break(s) : !every;
    const auto taken = ias15_step(s, h, every, every);
    sample_orbits(s, taken && s.running());
    if constexpr (follows_tangent<S>) sample_tangent(s, taken && s.running(), s.adaptive.elapsed);
    const auto reviewed = taken && s.running() && is_multiple(s.clock.steps, adaptive_review_interval);
    if (any(reviewed)) review_system(s, reviewed, s.adaptive.elapsed);
    if (s.program.random_effects != 0) stir_noise(s, select(taken, h, Real(0.0)));
    if (s.program.updating_effects != 0) update_effect_state(s, taken, s.adaptive.elapsed);
    if (s.program.log_slots > 0) pause_where_log_fills(s);
    if (limited) obey_step_limits(s, aimed, taken);
  }
  return attempts;
}

/// Steps all lanes until one is due, or for about `limit` steps. Returns the steps taken or tried.
/// This alone is also built in the lean tier.
template <class S>
KERNEL_INLINE int advance(S& s, int limit) {
  int taken = 0;
  if constexpr (S::full) {
    taken = s.program.adaptive ? advance_adaptive(s, limit) : advance_fixed(s, limit);
  } else {
    taken = advance_fixed(s, limit);
  }
  s.close();
  return taken;
}

template <class S>
KERNEL_INLINE void finish_fixed(S& s, const typename S::Mask& watched) {
  using Real = typename S::Real;
  const Real elapsed = s.clock.steps * s.constants().dt;
  synchronize(s, s.constants().dt, elapsed, watched);
  const Real left = select(s.running(), s.header->goal.time, Real(0.0));
  const auto partial = left != 0.0;
  keep_state(s, !partial, elapsed);
  if (!any(partial)) return;
  lone_step(s, left, elapsed, watched && partial);
  s.clock.steps = select(partial, s.clock.steps + 1.0, s.clock.steps);
  keep_state(s, partial, elapsed + left);
}

template <class S>
KERNEL_INLINE void finish_adaptive(S& s, const typename S::Mask& watched) {
  using Real = typename S::Real;
  const Goal<Real>& goal = s.header->goal;
  const Real left = (goal.time - s.adaptive.elapsed) - s.adaptive.elapsed_carry;
  radau_cover(s, left, s.clock.steps < goal.steps,
              [&](const Real& h, const typename S::Mask& lanes) { return ias15_step(s, h, lanes, watched); });
  show_ias15_state(s);
  keep_state(s, typename S::Mask(true), s.adaptive.elapsed);
}

/// Brings a copy of a record that is due to exactly its goal, or to its halt, and measures it there.
/// The copy cannot be advanced afterwards.
template <class S>
KERNEL_OUTLINE void observe(S& s) {
  const auto watched = s.header->goal.last != 0.0;
  if (s.program.adaptive) {
    finish_adaptive(s, watched);
  } else {
    finish_fixed(s, watched);
  }
  return_to_kept_state(s);
  fail_where_not_finite(s);
  if constexpr (follows_tangent<S>) sample_tangent(s, typename S::Mask(true), s.halt.at);
  review_at_end(s, watched);
  measure(s);
  if (s.program.measures.any) end_measures(s);
  s.close();
}

}  // namespace orbitsweep::kernels
