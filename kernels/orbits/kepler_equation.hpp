// Kepler's equation in universal variables, for every conic and any length of time.
//
// With G_k = X^k c_k(beta X^2) and Stumpff's c_k, it is r0 X + eta G2 + zeta G3 = h, to be solved for X.
#pragma once

#include "kernels/math/elementary.hpp"

namespace orbitsweep::kernels::kepler {

/// The series hold to well under a rounding error up to this |beta X^2|: a 14th of a circular orbit.
inline constexpr double series_limit = 0.2;
inline constexpr int max_iterations = 256;

template <class Real>
struct Orbit {
  Real mu, r0, inverse_r0, beta, eta, zeta;
};

template <class Real>
struct Functions {
  Real g1, g2, g3;
};

template <class Real>
struct Solution {
  Functions<Real> g;
  /// The time solved for, less any whole periods.
  Real h;
};

// 1/24 and 1/6 come in two parts each: their rounding errors alone would make the energy drift.

template <class Real>
KERNEL_INLINE Real c2_series(const Real& z) {
  const Real tail = polynomial(z, -0x1.5555555555555p-59, 1.0 / 720, -1.0 / 40320, 1.0 / 3628800,
                               -1.0 / 479001600, 1.0 / 87178291200, -1.0 / 20922789888000);
  return fma(z, tail - 1.0 / 24, Real(0.5));
}

template <class Real>
KERNEL_INLINE Real c3_series(const Real& z) {
  return 1.0 / 6 + polynomial(z, 0x1.5555555555555p-57, -1.0 / 120, 1.0 / 5040, -1.0 / 362880, 1.0 / 39916800,
                              -1.0 / 6227020800, 1.0 / 1307674368000);
}

template <class Real>
KERNEL_INLINE Functions<Real> functions(const Real& beta, const Real& x, const Real& c2, const Real& c3) {
  const Real square = x * x;
  const Real g3 = square * x * c3;
  return {fnma(beta, g3, x), square * c2, g3};
}

/// How much longer than h it takes to reach x.
template <class Real>
KERNEL_INLINE Real excess(const Orbit<Real>& o, const Real& x, const Functions<Real>& g, const Real& h) {
  return fma(o.zeta, g.g3, fma(o.eta, g.g2, fms(o.r0, x, h)));
}

template <class Real>
KERNEL_INLINE Real radius(const Orbit<Real>& o, const Functions<Real>& g) {
  return fma(o.eta, g.g1, fma(o.zeta, g.g2, o.r0));
}

/// The functions at x - back, to first order.
template <class Real>
KERNEL_INLINE Functions<Real> moved_back(const Functions<Real>& g, const Real& beta, const Real& back) {
  return {fnma(back, fnma(beta, g.g2, Real(1.0)), g.g1), fnma(back, g.g1, g.g2), fnma(back, g.g2, g.g3)};
}

/// Quarters the argument until the series hold, then doubles the angle back.
template <class Real>
KERNEL_INLINE Functions<Real> functions_anywhere(const Real& beta, const Real& x) {
  // Far beyond the overflow of cosh; it bounds the loops.
  Real z = max(Real(-1e6), min(Real(1e6), beta * (x * x)));
  Real quarterings = 0.0;
  for (auto large = abs(z) > series_limit; any(large); large = abs(z) > series_limit) {
    z = select(large, 0.25 * z, z);
    quarterings = select(large, quarterings + 1.0, quarterings);
  }
  Real c2 = c2_series(z);
  Real c3 = c3_series(z);
  for (; any(quarterings > 0.0); quarterings = quarterings - 1.0) {
    const Real c1 = fnma(z, c3, Real(1.0));
    c3 = select(quarterings > 0.0, 0.25 * fma(fnma(z, c2, Real(1.0)), c3, c2), c3);
    c2 = select(quarterings > 0.0, 0.5 * c1 * c1, c2);
    z = 4.0 * z;
  }
  return functions(beta, x, c2, c3);
}

template <class Real>
KERNEL_INLINE Real without_whole_periods(const Orbit<Real>& o, const Real& h) {
  const auto over_half = h * h * o.beta * o.beta * o.beta > pi * pi * o.mu * o.mu;
  if (!any(over_half)) return h;
  const Real period = 2 * pi * o.mu / (o.beta * sqrt(o.beta));
  return select(over_half, fnma(nearest_whole(h / period), period, h), h);
}

/// Newton's method inside a bracket, from an estimate of X, for the lanes that are not `done`. Gives NaN
/// where it fails.
template <class Real>
KERNEL_INLINE Solution<Real> solve(const Orbit<Real>& o, const Real& estimate, const Real& time,
                                   MaskOf<Real> done) {
  const Real h = without_whole_periods(o, time);
  const Real sign = with_sign_of(Real(1.0), h);
  // The time taken rises with x, so the bracket is kept on |x|.
  const Real crude = abs(h) * o.inverse_r0;
  const Real hint = sign * estimate;
  Real size = select(hint > 0.125 * crude && hint < 8.0 * crude, hint, crude);
  Real low = 0.0;
  Real high = infinity;
  Real last_move = infinity;
  Solution<Real> solution = {{Real(0.0), Real(not_a_number), Real(0.0)}, h};
  done = done || !is_finite(crude + o.beta + o.eta + o.zeta);

  for (int i = 0; i < max_iterations && !all(done); ++i) {
    const Functions<Real> g = functions_anywhere(o.beta, sign * size);
    const Real late = sign * excess(o, sign * size, g, h);
    const Real back = late / radius(o, g);
    const auto short_of_it = late < 0.0 && late > -infinity;
    low = select(short_of_it, size, low);
    high = select(short_of_it, high, size);

    const auto tiny = abs(back) <= 0x1p-34 * size && is_finite(radius(o, g));
    const auto arrived = !done && (tiny || high - low <= 0x1p-51 * size);
    const Functions<Real> found = moved_back(g, o.beta, select(tiny, sign * back, Real(0.0)));
    solution.g = {select(arrived, found.g1, solution.g.g1), select(arrived, found.g2, solution.g.g2),
                  select(arrived, found.g3, solution.g.g3)};
    done = done || arrived;

    const Real newton = size - back;
    const auto trusted = newton > low && newton < high && abs(back) < 0.5 * last_move;
    const Real halved = select(low == 0.0, 0.125 * high, 0.5 * (low + high));
    const Real next = select(trusted, newton, select(high < infinity, halved, 2.0 * size));
    last_move = abs(next - size);
    size = next;
  }
  return solution;
}

}  // namespace orbitsweep::kernels::kepler
