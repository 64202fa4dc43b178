// IAS15's step: Gauss-Radau collocation (Rein & Spiegel 2015) with the step size control of Pham, Rein
// & Spiegel (2024). The unknowns are the accelerations at the nodes themselves.
//
// An Equations object has `with_first` (whether body 0 is integrated), `reads_velocity`, `evolves`
// (whether effects have evolving state), and evaluate(s, time since the step's start), which turns x and u
// into Body::acceleration.
#pragma once

#include "kernels/integrators/halting.hpp"
#include "kernels/integrators/radau_evolving.hpp"

namespace orbitsweep::kernels {

/// Every body for `ias15`. For the hybrid, those that are in an encounter in some lane.
template <class S, class Visit>
KERNEL_INLINE void each_integrated(S& s, bool with_first, Visit visit) {
  const bool every = s.program.adaptive;
  s.each_body(with_first, [&](int i) {
    if (every || any(s.details[i].in_encounter != 0.0)) visit(i);
  });
}

template <class S>
KERNEL_STAGE void radau_predict(S& s, bool with_first, const typename S::Real& h) {
  each_integrated(s, with_first, [&](int i) {
    predict_rises(s.radau[i], s.bodies[i].acceleration, s.program.radau, s.adaptive, h);
  });
}

/// Sets x, and u if asked, to their values at a node, or at the step's start for node -1.
template <class S>
KERNEL_STAGE void radau_move_to_node(S& s, bool with_first, bool velocities, int n,
                                     const typename S::Real& h) {
  using Real = typename S::Real;
  const RadauTables& tables = s.program.radau;
  each_integrated(s, with_first, [&](int i) {
    const Radau<Real>& body = s.radau[i];
    // The primary's x and u must stay 0, so its inertial state goes where the centre of mass's will.
    Vec3<Real>& x = i == 0 ? s.bodies[0].r : s.bodies[i].x;
    Vec3<Real>& u = i == 0 ? s.bodies[0].v : s.bodies[i].u;
    if (n < 0) {
      x = body.x0;
      u = body.v0;
      return;
    }
    const double node = tables.node[n];
    const Vec3<Real> bend = weighted_rise(body, tables.position[n], 0.5 * node * node * body.a0);
    x = body.x0 + fma(h, fma(h, bend, node * body.v0), body.x_carry);
    if (velocities) u = velocity_at_node(body, tables, n, h);
  });
}

/// Takes in the accelerations at a node. Returns this thread's largest squared relative change, if asked.
template <class S>
KERNEL_STAGE typename S::Real radau_correct(S& s, bool with_first, int n, const typename S::Mask& active,
                                            bool measured) {
  typename S::Real change = 0.0;
  each_integrated(s, with_first, [&](int i) {
    auto& body = s.radau[i];
    const auto rise = s.bodies[i].acceleration - body.a0;
    if (measured && i > 0) change = max(norm2(rise - body.rise[n]) / (norm2(body.a0) + norm2(rise)), change);
    body.rise[n] = select(active, rise, body.rise[n]);
  });
  return change;
}

/// Iterates to round-off. Returns the lanes that got there.
template <class S, class Equations>
KERNEL_INLINE typename S::Mask radau_iterate(S& s, const Equations& equations, const typename S::Real& h,
                                             typename S::Mask active) {
  using Real = typename S::Real;
  Real change = infinity;
  for (int iteration = 0; iteration < 12 && any(active); ++iteration) {
    Real latest = 0.0;
    for (int n = 0; n < radau_nodes; ++n) {
      radau_move_to_node(s, equations.with_first, equations.reads_velocity, n, h);
      if (equations.evolves) move_evolving_to_node(s, n, h);
      equations.evaluate(s, s.program.radau.node[n] * h);
      latest = radau_correct(s, equations.with_first, n, active, n == radau_nodes - 1);
      if (equations.evolves) latest = max(correct_evolving(s, n, h, active), latest);
    }
    latest = s.largest(latest);
    // These are squares. From the third sweep on, two changes foretell the next.
    auto settled = latest < 0x1p-104;
    if (iteration >= 2) settled = settled || latest >= change || latest * latest < 0x1p-112 * change;
    change = select(active, latest, change);
    active = active && !settled;
  }
  return change < 0x1p-50 || !active;
}

/// Fits b to the nodes, and returns the largest of the bodies' (h / timescale)^2: infinite for a NaN.
template <class S>
KERNEL_STAGE typename S::Real radau_fit(S& s, bool with_first) {
  using Real = typename S::Real;
  Real fastest = 0.0;
  each_integrated(s, with_first, [&](int i) {
    const auto [a, jerk, snap] = fit_polynomial(s.radau[i], s.program.radau);
    const Real size = norm2(a);
    const Real rate = (norm2(jerk) + sqrt(size) * norm(snap)) / (2.0 * size);
    if (i > 0)
      fastest = max(select(is_finite(size), select(size > 0.0, rate, Real(0.0)), Real(infinity)), fastest);
  });
  return s.largest(fastest);
}

/// The shortest step that the clock can carry.
template <class S>
KERNEL_INLINE typename S::Real step_floor(const S& s) {
  return 0x1p-60 * max(abs(s.adaptive.elapsed), abs(s.constants().dt));
}

/// Tries a step from x0 and v0, and picks the next. Returns the lanes that should take it.
template <class S, class Equations>
KERNEL_OUTLINE typename S::Mask radau_attempt(S& s, const Equations& equations, const typename S::Real& h,
                                              const typename S::Mask& lanes) {
  using Real = typename S::Real;
  radau_move_to_node(s, equations.with_first, true, -1, h);
  equations.evaluate(s, Real(0.0));
  radau_predict(s, equations.with_first, h);
  if (equations.evolves) predict_evolving(s, h);
  const auto converged = radau_iterate(s, equations, h, lanes);
  Real rate = radau_fit(s, equations.with_first);
  if (equations.evolves) rate = max(fit_evolving(s, h), rate);
  const auto sound = converged && rate < infinity;
  const Real ratio =
      select(sound, min(s.constants().step_factor / sqrt(without_slope(rate)), Real(4.0)), Real(0.125));

  // A jump in a force is crossed in one step at the floor. A singularity asks for ever more of them.
  const Real floor = step_floor(s);
  const auto forced = abs(h) <= floor;
  const auto accepted = lanes && sound && (ratio >= 0.25 || forced);
  AdaptiveClock<Real>& clock = s.adaptive;
  clock.steps_at_floor = select(forced && ratio < 1.0, clock.steps_at_floor + 1.0, Real(0.0));
  fail_lanes(s, lanes && clock.steps_at_floor >= 3.0);
  clock.next = with_sign_of(max(abs(h) * ratio, floor), h);
  clock.basis = select(sound, h, Real(0.0));
  clock.basis_taken = select(accepted, Real(1.0), Real(0.0));
  return accepted;
}

template <class S>
KERNEL_STAGE void radau_commit(S& s, bool with_first, const typename S::Real& h,
                               const typename S::Mask& lanes) {
  using Real = typename S::Real;
  const RadauTables& tables = s.program.radau;
  each_integrated(s, with_first, [&](int i) {
    Radau<Real>& body = s.radau[i];
    const Vec3<Real> gain =
        fma(h, fma(0.5, body.a0, end_quadrature(body, tables.end_position)), body.v_carry);
    add_exactly(body.x0, fma(h, body.v0, fma(h, gain, body.x_carry)), lanes, body.x, body.x_carry);
    commit_velocity(body, tables, h, lanes);
  });
  AdaptiveClock<Real>& clock = s.adaptive;
  add_exactly(clock.elapsed, h + clock.elapsed_carry, lanes, clock.elapsed, clock.elapsed_carry);

  // Steps this short, for this long, would never reach the end.
  clock.window_steps = clock.window_steps + 1.0;
  const auto reviewed = clock.window_steps >= 65536.0;
  fail_lanes(s, reviewed && abs(clock.elapsed - clock.window_start) < 0x1p-28 * abs(clock.elapsed));
  clock.window_start = select(reviewed, clock.elapsed, clock.window_start);
  clock.window_steps = select(reviewed, Real(0.0), clock.window_steps);
}

template <class S>
KERNEL_STAGE void radau_begin(S& s, bool with_first) {
  each_integrated(s, with_first, [&](int i) {
    s.radau[i].x0 = s.radau[i].x;
    s.radau[i].v0 = s.radau[i].v;
  });
}

/// Covers exactly the time `left` by step(h, lanes), which returns the lanes that took it.
template <class S, class TakeStep>
KERNEL_INLINE void radau_cover(S& s, typename S::Real left, typename S::Mask pending, TakeStep step) {
  using Real = typename S::Real;
  pending = pending && left != 0.0 && s.running();
  for (int attempt = 0; attempt < 100000 && any(pending); ++attempt) {
    const auto last = abs(s.adaptive.next) >= abs(left);
    const Real h = select(last, left, with_sign_of(abs(s.adaptive.next), left));
    // A lane that is done must not count the steps that others still need.
    s.adaptive.window_steps = 0.0;
    const auto taken = step(h, pending);
    left = select(taken, left - h, left);
    pending = pending && !(taken && last) && s.running();
    ++s.inner_steps;
  }
  fail_lanes(s, pending);
}

}  // namespace orbitsweep::kernels
