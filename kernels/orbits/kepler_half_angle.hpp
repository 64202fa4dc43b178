// Kepler's equation for a short step, in the half-angle variable t = G1(X / 2) / G0(X / 2) (Shepperd 1985).
//
// With w = beta t^2, G1 = 2 t / (1 + w) and G2 = t G1. Any t thus gives a point on the conic, and an error in
// it is only an error in time. The equation is nearly a cubic, and needs one series where X needs two.
#pragma once

#include "kernels/math/elementary.hpp"

namespace orbitsweep::kernels::kepler {

/// An orbit and a step along it: r0 t + (eta - beta h / 2) t^2 + mu q(w) t^3 = h / 2.
template <class Real>
struct ShortStep {
  Real mu, r0, inverse_r0, half_h, beta, eta;
  /// r0 v^2
  Real kinetic;
};

// q(w) = ((1 + w) atan(sqrt(w)) / sqrt(w) - 1) / w, from minimax and Chebyshev fits.

template <class Real>
KERNEL_INLINE Real rough_q(const Real& w) {
  return polynomial(w, 2.0 / 3, -0.13326621053184384, 0.05419489329402232);
}

// For w in their ranges, these two leave a relative error in the time of under 1e-16.

/// Up to a 13th of a circular orbit.
struct ShortSeries {
  static constexpr double least_w = -0.02;
  static constexpr double most_w = 0.0625;

  template <class Real>
  KERNEL_INLINE static Real q(const Real& w) {
    return polynomial_in_halves(w, 2.0 / 3, -0.13333333333332278, 0.0571428571400858, -0.03174603192680895,
                                0.020202041141382642, -0.013985923712506567, 0.010220517148845601,
                                -0.0069950505843853475);
  }
};

/// Up to an 8th.
struct LongSeries {
  static constexpr double least_w = -0.06;
  static constexpr double most_w = 0.18;

  template <class Real>
  KERNEL_INLINE static Real q(const Real& w) {
    return polynomial_in_halves(w, 2.0 / 3, -0.13333333333333328, 0.05714285714286873, -0.031746031746429745,
                                0.02020202018295843, -0.013986013484591386, 0.010256416114324065,
                                -0.007843351876406264, 0.006192633611925625, -0.00498816629645267,
                                0.0038426476296376942, -0.002067182744012394);
  }
};

/// The distance at t, times 1 + w.
template <class Real>
KERNEL_INLINE Real scaled_radius(const ShortStep<Real>& step, const Real& t) {
  return fma(fma(step.kinetic, t, step.eta + step.eta), t, step.r0);
}

/// What Newton's method takes from t.
template <class Real>
KERNEL_INLINE Real newton_correction(const ShortStep<Real>& step, const Real& t, const Real& w,
                                     const Real& q) {
  const Real late =
      fma(t * t, fma(step.mu * t, q, fnma(step.beta, step.half_h, step.eta)), fms(step.r0, t, step.half_h));
  return fma(late, w, late) / scaled_radius(step, t);
}

/// A third-order series in h.
template <class Real>
KERNEL_INLINE Real estimate_half_angle(const ShortStep<Real>& step) {
  const Real s = step.half_h * step.inverse_r0;
  const Real b = step.eta * step.inverse_r0;
  const Real c = fnma(step.mu * (2.0 / 3), step.inverse_r0, step.beta);
  return fma(s * s, fms(s, fma(b + b, b, c), b), s);
}

/// A first Newton step.
template <class Real>
KERNEL_INLINE Real improve_half_angle(const ShortStep<Real>& step, const Real& t) {
  const Real w = step.beta * (t * t);
  return t - newton_correction(step, t, w, rough_q(w));
}

/// One more Newton step. `good` marks the lanes for which that was enough.
template <class Series, class Real>
KERNEL_INLINE Real polish_half_angle(const ShortStep<Real>& step, const Real& t, MaskOf<Real>& good) {
  const Real w = step.beta * (t * t);
  const Real back = newton_correction(step, t, w, Series::q(w));
  good = abs(w - 0.5 * (Series::least_w + Series::most_w)) < 0.5 * (Series::most_w - Series::least_w) &&
         abs(back) <= 0x1p-25 * abs(t);
  return t - back;
}

}  // namespace orbitsweep::kernels::kepler
