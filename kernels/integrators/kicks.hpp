// The operators that change velocities by gravity, with the forces that go with it.
#pragma once

#include "kernels/forces/budget.hpp"

namespace orbitsweep::kernels {

/// use(i, Jacobi acceleration) of the part of gravity that the operator stands for, and of the forces.
template <class S, class Use>
KERNEL_INLINE void each_kick_acceleration(S& s, Operator op, Use use) {
  const ForceGroup& group = s.program.with_gravity;
  const bool beside_kepler = !S::full || op == Operator::interaction || op == Operator::lazy_interaction;
  // Where the primary's pull and the Kepler step's cancel, both are left out.
  const int keplerian = beside_kepler ? s.program.last_keplerian : 0;
  if (S::full && group.reads_heliocentric_velocities) {
    find_heliocentric(s);
  } else {
    find_heliocentric_positions(s);
  }
  if constexpr (S::full) {
    if (group.reads_newtonian) find_newtonian(s);
    if (op == Operator::hybrid_kick) find_far_gravity(s);
  }
  if (!S::full || op != Operator::hybrid_kick) find_gravity(s, keplerian);
  if (group.effects != 0) add_forces(s, group);
  each_jacobi_acceleration(s, group, true, [&](int i, const auto& acceleration) {
    const auto& body = s.bodies[i];
    const auto& inverse = body.inverse_distance;
    const bool cancelled = i >= first_keplerian(s) && i <= keplerian;
    use(i, beside_kepler && !cancelled ? fma(body.mu * inverse * (inverse * inverse), body.r, acceleration)
                                       : acceleration);
  });
}

template <class S>
KERNEL_STAGE void plain_kick(S& s, Operator op, const typename S::Real& h) {
  each_kick_acceleration(s, op, [&](int i, const auto& a) { s.bodies[i].v = fma(h, a, s.bodies[i].v); });
}

/// Kicks with the accelerations at positions moved by h^2 / 12 of them (Rein, Tamayo & Brown 2019).
template <class S>
KERNEL_STAGE void lazy_kick(S& s, const typename S::Real& h) {
  each_kick_acceleration(s, Operator::interaction, [&](int i, const auto& a) { s.details[i].stage_sum = a; });
  s.each_planet([&](int i) {
    s.details[i].start_r = s.bodies[i].r;
    s.bodies[i].r = fma(h * h * (1.0 / 12), s.details[i].stage_sum, s.bodies[i].r);
    measure_distance(s.bodies[i]);
  });
  plain_kick(s, Operator::interaction, h);
  s.each_planet([&](int i) {
    s.bodies[i].r = s.details[i].start_r;
    measure_distance(s.bodies[i]);
  });
}

/// Evaluates the forces again, one by one, at the velocities from before the kick.
template <class S>
KERNEL_STAGE void credit_kick(S& s, const typename S::Real& h) {
  s.each_body(true, [&](int i) {
    s.details[i].stage_sum = s.bodies[i].v;
    s.bodies[i].v = s.details[i].start_v;
  });
  credit_forces_with_gravity(s, h);
  s.each_body(true, [&](int i) { s.bodies[i].v = s.details[i].stage_sum; });
}

template <class S>
KERNEL_INLINE void kick(S& s, Operator op, const typename S::Real& h) {
  if constexpr (S::full) {
    const bool credited = s.program.budget && s.program.with_gravity.effects != 0;
    if (credited) s.each_body(true, [&](int i) { s.details[i].start_v = s.bodies[i].v; });
    if (op == Operator::lazy_interaction) {
      lazy_kick(s, h);
    } else {
      plain_kick(s, op, h);
    }
    if (credited) credit_kick(s, h);
  } else {
    plain_kick(s, op, h);
  }
}

}  // namespace orbitsweep::kernels
