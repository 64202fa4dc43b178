// The Kepler solver for dual numbers. It solves for the values alone, and takes the slopes from the
// derivative of Kepler's equation: an iteration that has converged in its value may not have in its slope.
#pragma once

#include "kernels/math/dual.hpp"
#include "kernels/orbits/kepler_equation.hpp"
#include "kernels/orbits/kepler_half_angle.hpp"

namespace orbitsweep::kernels::kepler {

template <class Value>
KERNEL_INLINE Orbit<Value> values_of(const Orbit<Dual<Value>>& o) {
  return {o.mu.value, o.r0.value, o.inverse_r0.value, o.beta.value, o.eta.value, o.zeta.value};
}

template <class Value>
KERNEL_INLINE ShortStep<Value> values_of(const ShortStep<Dual<Value>>& step) {
  return {step.mu.value,   step.r0.value,  step.inverse_r0.value, step.half_h.value,
          step.beta.value, step.eta.value, step.kinetic.value};
}

template <class Value>
KERNEL_INLINE Dual<Value> estimate_half_angle(const ShortStep<Dual<Value>>& step) {
  return {estimate_half_angle(values_of(step)), Value(0.0)};
}

template <class Value>
KERNEL_INLINE Dual<Value> improve_half_angle(const ShortStep<Dual<Value>>& step, const Dual<Value>& t) {
  return {improve_half_angle(values_of(step), t.value), Value(0.0)};
}

template <class Series, class Value>
KERNEL_INLINE Dual<Value> polish_half_angle(const ShortStep<Dual<Value>>& step, const Dual<Value>& t,
                                            MaskOf<Value>& good) {
  const Dual<Value> root = {polish_half_angle<Series>(values_of(step), t.value, good), Value(0.0)};
  const Dual<Value> w = step.beta * (root * root);
  return {root.value, -newton_correction(step, root, w, Series::q(w)).slope};
}

/// The derivatives of G1, G2 and G3 by beta, which are (k G_(k+2) - x G_(k+1)) / 2.
template <class Value>
KERNEL_INLINE Functions<Value> by_beta(const Value& beta, const Value& x, const Functions<Value>& g) {
  const Value square = x * x;
  const Value z = beta * square;
  Value second =
      square * square *
      polynomial(z, -1.0 / 24, 1.0 / 360, -1.0 / 13440, 1.0 / 907200, -1.0 / 95800320, 1.0 / 14529715200);
  Value third = square * square * x *
                polynomial(z, -1.0 / 120, 1.0 / 2520, -1.0 / 120960, 1.0 / 9979200, -1.0 / 1245404160,
                           1.0 / 217945728000);
  if (const auto large = abs(z) > series_limit; any(large)) [[unlikely]] {
    second = select(large, fms(0.5 * x, g.g1, g.g2) / beta, second);
    third = select(large, 0.5 * fms(x, g.g2, 3.0 * g.g3) / beta, third);
  }
  return {0.5 * fnma(x, g.g2, g.g3), second, third};
}

template <class Value>
KERNEL_INLINE Solution<Dual<Value>> solve(const Orbit<Dual<Value>>& o, const Dual<Value>& estimate,
                                          const Dual<Value>& h, MaskOf<Value> done) {
  const Orbit<Value> plain = values_of(o);
  const Solution<Value> root = solve(plain, estimate.value, h.value, done);
  const Functions<Value>& g = root.g;
  Dual<Value> time = h;
  // The whole periods that were left out change with the orbit.
  if (const auto cut = root.h != h.value; any(cut)) [[unlikely]]
    time = select(cut, without_whole_periods(o, h), h);

  const Value x = fma(plain.beta, g.g3, g.g1);
  const Functions<Value> d = by_beta(plain.beta, x, g);
  const Value& beta_slope = o.beta.slope;
  const Value at_fixed_x = fma(fma(plain.eta, d.g2, plain.zeta * d.g3), beta_slope,
                               fma(g.g3, o.zeta.slope, fma(g.g2, o.eta.slope, x * o.r0.slope)));
  const Value x_slope = (time.slope - at_fixed_x) / radius(plain, g);
  return {{{g.g1, fma(fnma(plain.beta, g.g2, Value(1.0)), x_slope, d.g1 * beta_slope)},
           {g.g2, fma(g.g1, x_slope, d.g2 * beta_slope)},
           {g.g3, fma(g.g2, x_slope, d.g3 * beta_slope)}},
          time};
}

}  // namespace orbitsweep::kernels::kepler
