// exp, log, pow and trigonometry from exactly rounded operations alone. A system's libm would differ in
// the last bit from one machine to the next.
#pragma once

#include "kernels/math/number.hpp"

namespace orbitsweep::kernels {

/// c0 + c1 x + c2 x^2 + ...
template <class Real, class... Rest>
KERNEL_INLINE Real polynomial(const Real& x, double c0, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return Real(c0);
  } else {
    return fma(polynomial(x, rest...), x, Real(c0));
  }
}

/// c0 + c2 x^2 + c4 x^4 + ..., from x^2 and all the coefficients.
template <class Real>
KERNEL_INLINE Real even_terms(const Real& /*square*/, double c0, double /*c1*/ = 0) {
  return Real(c0);
}

template <class Real, class... Rest>
KERNEL_INLINE Real even_terms(const Real& square, double c0, double /*c1*/, double c2, Rest... rest) {
  return fma(even_terms(square, c2, rest...), square, Real(c0));
}

/// The same as polynomial(), as two chains of half the length, which a processor runs at the same time.
template <class Real, class... Rest>
KERNEL_INLINE Real polynomial_in_halves(const Real& x, double c0, Rest... rest) {
  const Real square = x * x;
  return fma(even_terms(square, rest...), x, even_terms(square, c0, rest...));
}

template <class Real>
KERNEL_INLINE MaskOf<Real> is_finite(const Real& x) {
  return abs(x) < infinity;
}

template <class Real>
KERNEL_INLINE Real nearest_whole(const Real& x) {
  return floor(x + 0.5);
}

template <class Real>
KERNEL_INLINE Real with_sign_of(const Real& magnitude, const Real& sign) {
  return select(sign < 0.0, -magnitude, magnitude);
}

namespace detail {

inline constexpr double ln2_high = 0x1.62e42fefa39efp-1;
inline constexpr double ln2_low = 0x1.abc9e3b39803fp-56;

/// exp(x) - 1 for |x| <= ln(2)/2.
template <class Real>
KERNEL_INLINE Real small_expm1(const Real& x) {
  const Real tail =
      polynomial(x, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880,
                 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800);
  return fma(x * x, tail, x);
}

}  // namespace detail

template <class Real>
KERNEL_OUTLINE Real exp(Real x) {
  const Real clamped = max(Real(-750.0), min(Real(750.0), x));
  const Real n = nearest_whole(clamped * 1.4426950408889634);
  const Real rest = fnma(n, Real(detail::ln2_low), fnma(n, Real(detail::ln2_high), clamped));
  // Two factors reach the subnormal and the infinite results.
  const Real half = floor(n * 0.5);
  return (1.0 + detail::small_expm1(rest)) * power_of_two(half) * power_of_two(n - half);
}

template <class Real>
KERNEL_OUTLINE Real expm1(Real x) {
  const auto small = abs(x) < 0.34;
  const Real near_zero = detail::small_expm1(x);
  return all(small) ? near_zero : select(small, near_zero, exp<Real>(x) - 1.0);
}

template <class Real>
KERNEL_OUTLINE Real log(Real x) {
  const auto tiny = x < 0x1p-900;
  const auto huge = x > 0x1p900;
  const Real scaled = x * select(tiny, Real(0x1p200), select(huge, Real(0x1p-200), Real(1.0)));
  const Real exponent = binary_exponent(scaled * 1.4142135623730951);
  const Real f = fms(scaled, power_of_two(-exponent), Real(1.0));
  const Real n = exponent + select(tiny, Real(-200.0), select(huge, Real(200.0), Real(0.0)));
  // log(1 + f) = 2 atanh(s), arranged so that f itself carries most of the result.
  const Real s = f / (2.0 + f);
  const Real tail = s * s *
                    polynomial(s * s, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15,
                               2.0 / 17, 2.0 / 19, 2.0 / 21, 2.0 / 23);
  const Real value = fma(n, Real(detail::ln2_high), fma(n, Real(detail::ln2_low), fnma(s, f - tail, f)));
  const Real special = select(x == 0.0, Real(-infinity), select(x > 0.0, x, Real(not_a_number)));
  return select(x > 0.0 && x < infinity, value, special);
}

/// The relative error grows as |y log x| units in the last place.
template <class Real>
KERNEL_OUTLINE Real pow(Real x, Real y) {
  const Real magnitude = exp<Real>(y * log<Real>(abs(x)));
  const auto odd = floor(y * 0.5) != y * 0.5;
  const Real of_negative = select(floor(y) == y, select(odd, -magnitude, magnitude), Real(not_a_number));
  return select(y == 0.0 || x == 1.0, Real(1.0), select(x < 0.0, of_negative, magnitude));
}

template <class Real>
KERNEL_OUTLINE Real cbrt(Real x) {
  const Real guess = with_sign_of(exp<Real>(log<Real>(abs(x)) * (1.0 / 3)), x);
  const Real square = guess * guess;
  return select(x == 0.0 || !is_finite(x), x, guess - fms(square, guess, x) / (3.0 * square));
}

template <class Real>
struct SineCosine {
  Real sin, cos;
};

/// Good to the last place or two for |x| up to 1e15.
template <class Real>
KERNEL_OUTLINE SineCosine<Real> sincos(Real x) {
  const Real n = nearest_whole(x * 0.6366197723675814);
  Real r = fnma(n, Real(0x1.921fb54442d18p+0), x);
  r = fnma(n, Real(0x1.1a62633145c07p-54), r);
  r = fnma(n, Real(-0x1.f1976b7ed8fbcp-110), r);
  const Real z = r * r;
  const Real sine = fma(r * z,
                        polynomial(z, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800,
                                   1.0 / 6227020800, -1.0 / 1307674368000, 1.0 / 355687428096000),
                        r);
  const Real cosine =
      polynomial(z, 1.0, -1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600,
                 -1.0 / 87178291200, 1.0 / 20922789888000, -1.0 / 6402373705728000);
  const Real quadrant = fnma(Real(4.0), floor(n * 0.25), n);
  const auto swap = quadrant == 1.0 || quadrant == 3.0;
  const Real s = select(swap, cosine, sine);
  const Real c = select(swap, sine, cosine);
  return {select(quadrant >= 2.0, -s, s), select(quadrant == 1.0 || quadrant == 2.0, -c, c)};
}

/// In (-pi, pi], and 0 at the origin.
template <class Real>
KERNEL_OUTLINE Real atan2(Real y, Real x) {
  const auto steep = abs(y) > abs(x);
  const Real low = select(steep, abs(x), abs(y));
  const Real high = select(steep, abs(y), abs(x));
  // Turn back by the nearest of 0, atan(1/2) and atan(1), which leaves a tangent under 1/4.
  const auto first = low <= 0.25 * high;
  const auto second = low <= 0.75 * high;
  const Real pivot = select(first, Real(0.0), select(second, Real(0.5), Real(1.0)));
  const Real base = select(first, Real(0.0), select(second, Real(0.4636476090008061), Real(pi / 4)));
  const Real t = fnma(pivot, high, low) / select(high == 0.0, Real(1.0), fma(pivot, low, high));
  const Real tail = polynomial(t * t, -1.0 / 3, 1.0 / 5, -1.0 / 7, 1.0 / 9, -1.0 / 11, 1.0 / 13, -1.0 / 15,
                               1.0 / 17, -1.0 / 19, 1.0 / 21, -1.0 / 23, 1.0 / 25, -1.0 / 27);
  Real angle = base + fma(t * t * t, tail, t);
  angle = select(steep, pi / 2 - angle, angle);
  return with_sign_of(select(x < 0.0, pi - angle, angle), y);
}

template <class Real>
KERNEL_INLINE Real tanh(Real x) {
  const Real decay = expm1<Real>(-2.0 * abs(x));
  return with_sign_of(-decay / (decay + 2.0), x);
}

template <class Real>
KERNEL_INLINE Real sinh(Real x) {
  const Real growth = expm1<Real>(abs(x));
  return with_sign_of(0.5 * (growth + growth / (growth + 1.0)), x);
}

/// log(1 + x)
template <class Real>
KERNEL_INLINE Real log1p(Real x) {
  const Real sum = 1.0 + x;
  return log<Real>(sum) + (x - (sum - 1.0)) / sum;
}

template <class Real>
KERNEL_INLINE Real asinh(Real x) {
  const Real size = abs(x);
  const Real moderate = log1p<Real>(size + size * size / (1.0 + sqrt(fma(size, size, Real(1.0)))));
  return with_sign_of(select(size > 0x1p30, log<Real>(size) + detail::ln2_high, moderate), x);
}

}  // namespace orbitsweep::kernels
