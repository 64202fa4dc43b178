// IAS15's step: Gauss-Radau collocation (Rein & Spiegel 2015) with the step size control of Pham, Rein
// & Spiegel (2024). The unknowns are the accelerations at the nodes themselves.
//
// An Equations object has `with_first` (whether body 0 is integrated), `reads_velocity`, and
// evaluate(s, time since the step's start), which turns x and u into Body::acceleration.
#pragma once

#include "kernels/integrators/halting.hpp"

namespace orbitsweep::kernels {

inline constexpr int radau_nodes = RadauTables::nodes;

template <class Real>
KERNEL_INLINE Vec3<Real> weighted_rise(const Radau<Real>& body, const double* weights, Vec3<Real> sum) {
  for (int k = 0; k < radau_nodes; ++k) sum = fma(weights[k], body.rise[k], sum);
  return sum;
}

/// The sum of factor(k) b[k] s^(k + 1).
template <class Real, class Factor>
KERNEL_INLINE Vec3<Real> radau_polynomial(const Radau<Real>& body, const Real& s, Factor factor) {
  Vec3<Real> sum = zero_vector<Real>();
  for (int k = radau_nodes - 1; k >= 0; --k) sum = s * fma(factor(k), body.b[k], sum);
  return sum;
}

/// The state at a time inside the last attempt, whose length was h.
template <class Real>
KERNEL_OUTLINE Phase<Real> radau_between(const Radau<Real>& body, const Real& time, const Real& h) {
  const Real s = time / h;
  const Vec3<Real> mean = radau_polynomial(body, s, [](int k) { return 1.0 / (k + 2); });
  const Vec3<Real> bend = radau_polynomial(body, s, [](int k) { return 1.0 / ((k + 2) * (k + 3)); });
  return {fma(time, fma(time, fma(0.5, body.a0, bend), body.v0), body.x0),
          fma(time, body.a0 + mean, body.v0)};
}

/// Guesses the nodes' accelerations from the last polynomial, unless that would stretch it too far.
template <class S>
KERNEL_STAGE void radau_predict(S& s, bool with_first, const typename S::Real& h) {
  using Real = typename S::Real;
  const Real ratio = h / s.adaptive.basis;
  const auto usable = abs(ratio) < 20.0;
  s.each_body(with_first, [&](int i) {
    Radau<Real>& body = s.radau[i];
    const auto at = [&](const Real& place) {
      Vec3<Real> sum = body.b[radau_nodes - 1];
      for (int k = radau_nodes - 2; k >= 0; --k) sum = fma(place, sum, body.b[k]);
      return place * sum;
    };
    body.a0 = s.bodies[i].acceleration;
    const Vec3<Real> first = at(s.adaptive.basis_taken);
    for (int n = 0; n < radau_nodes; ++n) {
      const Vec3<Real> rise = at(fma(ratio, Real(s.program.radau.node[n]), s.adaptive.basis_taken)) - first;
      body.rise[n] = select(usable, rise, zero_vector<Real>());
    }
  });
}

/// Sets x, and u if asked, to their values at a node, or at the step's start for node -1.
template <class S>
KERNEL_STAGE void radau_move_to_node(S& s, bool with_first, bool velocities, int n,
                                     const typename S::Real& h) {
  using Real = typename S::Real;
  const RadauTables& tables = s.program.radau;
  s.each_body(with_first, [&](int i) {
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
    if (velocities)
      u = body.v0 + fma(h, weighted_rise(body, tables.velocity[n], node * body.a0), body.v_carry);
  });
}

/// Takes in the accelerations at a node. Returns this thread's largest squared relative change, if asked.
template <class S>
KERNEL_STAGE typename S::Real radau_correct(S& s, bool with_first, int n, const typename S::Mask& active,
                                            bool measured) {
  typename S::Real change = 0.0;
  s.each_body(with_first, [&](int i) {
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
      equations.evaluate(s, s.program.radau.node[n] * h);
      latest = radau_correct(s, equations.with_first, n, active, n == radau_nodes - 1);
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
  s.each_body(with_first, [&](int i) {
    Radau<Real>& body = s.radau[i];
    Vec3<Real> a = body.a0;
    Vec3<Real> jerk = zero_vector<Real>();
    Vec3<Real> snap = zero_vector<Real>();
    for (int k = 0; k < radau_nodes; ++k) {
      body.b[k] = weighted_rise(body, s.program.radau.monomial[k], zero_vector<Real>());
      a += body.b[k];
      jerk = fma(k + 1.0, body.b[k], jerk);
      snap = fma((k + 1.0) * k, body.b[k], snap);
    }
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
  const auto converged = radau_iterate(s, equations, h, lanes);
  const Real rate = radau_fit(s, equations.with_first);
  const auto sound = converged && rate < infinity;
  const Real ratio = select(sound, min(s.constants().step_factor / sqrt(rate), Real(4.0)), Real(0.125));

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

/// from + increment into `sum`, and what rounding dropped into `carry`, in the given lanes.
template <class Number, class Mask>
KERNEL_INLINE void add_exactly(const Number& from, const Number& increment, const Mask& lanes, Number& sum,
                               Number& carry) {
  const Number rounded = from + increment;
  const Number taken = rounded - from;
  carry = select(lanes, (from - (rounded - taken)) + (increment - taken), carry);
  sum = select(lanes, rounded, sum);
}

template <class S>
KERNEL_STAGE void radau_commit(S& s, bool with_first, const typename S::Real& h,
                               const typename S::Mask& lanes) {
  using Real = typename S::Real;
  const RadauTables& tables = s.program.radau;
  s.each_body(with_first, [&](int i) {
    Radau<Real>& body = s.radau[i];
    const auto quadrature = [&](const double(&weights)[2][radau_nodes]) {
      return weighted_rise(body, weights[0], weighted_rise(body, weights[1], zero_vector<Real>()));
    };
    const Vec3<Real> gain = fma(h, fma(0.5, body.a0, quadrature(tables.end_position)), body.v_carry);
    add_exactly(body.x0, fma(h, body.v0, fma(h, gain, body.x_carry)), lanes, body.x, body.x_carry);
    const Vec3<Real> small = fma(h, quadrature(tables.end_velocity), body.v_carry);
    add_exactly(body.v0, fma(h, body.a0, small), lanes, body.v, body.v_carry);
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
  s.each_body(with_first, [&](int i) {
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
