#pragma once

#include "kernels/effects/effect.hpp"

namespace orbitsweep::kernels {

struct TrackMinDistance {
  enum Word : std::uint8_t { partner, least, last_radial, from_r, from_v = from_r + 3 };

  static constexpr std::array parameters = {Parameter{.name = "min_distance_from",
                                                      .range = Range::body,
                                                      .meaning = "the body that the distance is from",
                                                      .fallback_text = "its primary"}};
  static constexpr std::array state = {
      StateVariable{.name = "min_distance",
                    .meaning = "least distance from the primary, or from the body in min_distance_from",
                    .dimension = dimensions::length,
                    .initial = not_a_number,
                    .stored = Stored::at_end},
      StateVariable{.name = "last_radial", .meaning = "r.v where the pair was last seen"},
      StateVariable{.name = "piece_start", .meaning = "r and v at the start of a piece of path", .words = 6}};
  static constexpr EffectDescription description = {
      .type = "track_min_distance",
      .summary =
          "Records each body's least distance from its primary or another body, found inside the step.",
      .citation = "Tamayo et al. 2020",
      .validity = "As far as the integrator's own path is right, and steps shorter than half an orbit.",
      .kind = EffectKind::observer,
      .scope = Scope::planets,
      .conservative = true,
      .parameters = parameters,
      .state = state};

  /// The least distance on the cubic through the two ends of a piece of path, in which the pair turns.
  template <class Real>
  KERNEL_OUTLINE static Real least_between(const Phase<Real>& from, const Phase<Real>& to, const Real& h) {
    const Vec3<Real> chord = to.r - from.r;
    const Vec3<Real> linear = h * from.v;
    const Vec3<Real> cubic = fnma(2.0, chord, fma(h, to.v, linear));
    const Vec3<Real> square = chord - linear - cubic;
    const auto position = [&](const Real& s) {
      return fma(s, fma(s, fma(s, cubic, square), linear), from.r);
    };
    Real share = dot(from.r, from.v) / (dot(from.r, from.v) - dot(to.r, to.v));
    for (int round = 0; round < 3; ++round) {
      const Vec3<Real> r = position(share);
      const Vec3<Real> v = fma(share, fma(3.0 * share, cubic, 2.0 * square), linear);
      const Real next = share - dot(r, v) / (norm2(v) + dot(r, fma(6.0 * share, cubic, 2.0 * square)));
      share = select(next >= 0.0 && next <= 1.0, next, share);
    }
    return norm(position(share));
  }

  /// Takes in the end of an interval of length h. Returns where the interval must be followed piece by piece.
  template <class Real>
  KERNEL_INLINE static MaskOf<Real> glance(const Phase<Real>& to, const Real& mu, const Real& h,
                                           const State<Real>& own) {
    const Real radial = dot(to.r, to.v);
    const Real r2 = norm2(to.r);
    const Real r = sqrt(r2);
    const auto turned = own.row[last_radial] * h <= 0.0 && radial * h >= 0.0;
    own.set(last_radial, radial);
    own.set(least, min(own.row[least], r));
    // In a short interval r.v has risen steadily since the turn, which bounds how much less r^2 was there.
    const auto is_short = 4.0 * h * h * max(norm2(to.v) * r, mu) < r2 * r;
    return turned && !(is_short && fnma(2.0 * h, radial, r2) > own.row[least] * own.row[least]);
  }

  template <class Real>
  KERNEL_INLINE static Phase<Real> piece_start(const State<Real>& own) {
    const Values<Real> row = {own.row, 0};
    return {row.direction(from_r), row.direction(from_v)};
  }

  template <class Real>
  KERNEL_INLINE static MaskOf<Real> turns(const Phase<Real>& from, const Phase<Real>& to, const Real& h) {
    return dot(from.r, from.v) * h < 0.0 && dot(to.r, to.v) * h >= 0.0;
  }

  /// Whether the pair turns in this piece, perhaps nearer than ever, and it bends too much for a cubic.
  template <class Real>
  KERNEL_INLINE static MaskOf<Real> needs_shorter(const Phase<Real>& to, const Real& h,
                                                  const State<Real>& own) {
    const Phase<Real> from = piece_start(own);
    const Real r2 = min(norm2(from.r), norm2(to.r));
    const Real bend2 = h * h * norm2(to.v - from.v);
    const auto too_bent = own.lanes && turns(from, to, h) && bend2 > 1e-6 * r2;
    if (!any(too_bent)) return too_bent;
    // On a circle the cubic is off by bend^2 / (384 r).
    const Real at_least = least_between(from, to, h) - bend2 / (16.0 * sqrt(r2));
    return too_bent && !(bend2 < 0.01 * r2 && at_least > own.row[least]);
  }

  /// Takes in a piece, and starts the next at its end. A length of 0 only starts one.
  template <class Real>
  KERNEL_INLINE static void take_piece(const Phase<Real>& to, const Real& h, const State<Real>& own) {
    const Phase<Real> from = piece_start(own);
    if (const auto turned = own.lanes && turns(from, to, h); any(turned))
      own.set(least, turned, min(least_between(from, to, h), own.row[least]));
    own.set(least, min(own.row[least], norm(to.r)));
    own.set(from_r, to.r);
    own.set(from_v, to.v);
  }
};

}  // namespace orbitsweep::kernels
