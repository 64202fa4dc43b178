// What the effects of a gas disc share.
#pragma once

#include "kernels/effects/effect.hpp"

namespace orbitsweep::kernels {

constexpr Parameter decay_timescale(std::string_view name, std::string_view meaning) {
  return {.name = name,
          .dimension = dimensions::time,
          .range = Range::timescale,
          .need = Need::enabling,
          .fallback = never,
          .meaning = meaning};
}

inline constexpr Parameter tau_a_parameter =
    decay_timescale("tau_a", "e-folding time of a; negative for decay");
inline constexpr Parameter tau_e_parameter =
    decay_timescale("tau_e", "e-folding time of e; negative for decay");
inline constexpr Parameter tau_inc_parameter =
    decay_timescale("tau_inc", "e-folding time of inc; negative for decay");

inline constexpr Parameter edge_position_parameter = {
    .name = "ide_position",
    .owner = Owner::effect,
    .dimension = dimensions::length,
    .range = Range::non_negative,
    .meaning = "the disc's inner edge, where migration reverses",
    .together_with = "ide_width"};
inline constexpr Parameter edge_width_parameter = {
    .name = "ide_width",
    .owner = Owner::effect,
    .range = Range::fraction,
    .meaning = "the edge's half width, as a fraction of its position",
    .together_with = "ide_position"};

/// sin(pi x / 2) / x for |x| up to 1, from x^2. A Chebyshev fit, good to 2e-16.
template <class Real>
KERNEL_INLINE Real quarter_sinc(const Real& square) {
  return polynomial_in_halves(square, 1.5707963267948963, -0.6459640975062232, 0.07969262624568337,
                              -0.004681754131447062, 0.0001604411695631063, -3.5988107063136794e-06,
                              5.688318064017795e-08, -6.449471237809134e-10);
}

/// The factor on migration: 1 outside the edge, -10 inside it (Pichierri, Morbidelli & Crida 2018).
template <class Real>
KERNEL_INLINE Real edge_trap(const Real& inverse_a, const Real& position, const Real& width) {
  const Real outer = position * (1.0 + width);
  const auto outside = outer * inverse_a < 1.0;
  if (all(outside)) return 1.0;
  // From -1 at the inner end of the ramp to 1 at the outer.
  const Real place = max(fnma(position, inverse_a, Real(1.0)) / (width * position * inverse_a), Real(-1.0));
  return select(
      outside, Real(1.0),
      select(place == -1.0, Real(-10.0), fma(5.5 * place, quarter_sinc(place * place), Real(-4.5))));
}

/// The body's period, or 0 if it is unbound.
template <class Real>
KERNEL_INLINE Real bound_period(const Orbiter<Real>& body) {
  const Real inverse_a = body.inverse_a();
  return select(inverse_a > 0.0, 2 * pi / (inverse_a * sqrt(body.mu() * inverse_a)), Real(0.0));
}

/// along v + radial (v.n) n + vertical v_z z
template <class Real>
KERNEL_INLINE Vec3<Real> disc_drag(const Orbiter<Real>& body, const Real& along, const Real& radial,
                                   const Real& vertical) {
  const Real outward = radial * body.inverse_r * body.inverse_r * dot(body.r, body.v);
  return fma(outward, body.r, Vec3<Real>{along * body.v.x, along * body.v.y, (along + vertical) * body.v.z});
}

}  // namespace orbitsweep::kernels
