#pragma once

#include "kernels/effects/effect.hpp"
#include "kernels/effects/relativity.hpp"
#include "kernels/orbits/energy.hpp"

namespace orbitsweep::kernels {

struct GrFull {
  static constexpr EffectDescription description = {
      .type = "gr_full",
      .summary = "The Einstein-Infeld-Hoffmann equations: first post-Newtonian corrections from every mass.",
      .citation = "Newhall, Standish & Williams 1983",
      .validity = "Any masses, and speeds under 0.05 c. No gravitational radiation.",
      .kind = EffectKind::system_force,
      .scope = Scope::planets,
      .depends_on_velocity = true,
      .conservative = true,
      .needs_light_speed = true};
  static constexpr ForceGroup needs = {.reads_heliocentric_positions = true,
                                       .reads_heliocentric_velocities = true,
                                       .adds_inertial = true,
                                       .pushes_centre = true};

  /// visit(j, x_j - x_i, 1 / distance) for each other body with mass.
  template <class S, class Visit>
  KERNEL_INLINE static void each_other(const S& s, int i, Visit visit) {
    s.each_massive_body([&](int j) {
      if (j == i) return;
      const auto apart = s.bodies[j].x - s.bodies[i].x;
      visit(j, apart, 1.0 / norm(apart));
    });
  }

  /// Each body's Newtonian acceleration into `term`, and the depth of its potential into `depth`.
  template <class S>
  KERNEL_INLINE static void find_newtonian(S& s) {
    s.each_body(true, [&](int i) {
      auto pull = zero_vector<typename S::Real>();
      typename S::Real depth = 0.0;
      each_other(s, i, [&](int j, const auto& apart, const auto& inverse) {
        depth = fma(s.bodies[j].gm, inverse, depth);
        pull = fma(s.bodies[j].gm * inverse * inverse * inverse, apart, pull);
      });
      s.details[i].scratch.series.term = pull;
      s.details[i].scratch.series.depth = depth;
    });
  }

  /// c^2 times the terms that hold no acceleration.
  template <class S>
  KERNEL_INLINE static typename S::Vec explicit_terms(const S& s, int i,
                                                      const typename S::Vec& centre_velocity) {
    const auto own = s.bodies[i].u - centre_velocity;
    auto sum = zero_vector<typename S::Real>();
    each_other(s, i, [&](int j, const auto& apart, const auto& inverse) {
      const auto other = s.bodies[j].u - centre_velocity;
      const auto radial = dot(apart, other) * inverse;
      const auto along = norm2(own) + 2.0 * norm2(other) - 4.0 * dot(own, other) - 1.5 * radial * radial -
                         4.0 * s.details[i].scratch.series.depth - s.details[j].scratch.series.depth;
      const auto across = dot(apart, 3.0 * other - 4.0 * own);
      sum = fma(s.bodies[j].gm * inverse * inverse * inverse, fma(along, apart, across * (own - other)), sum);
    });
    return sum;
  }

  /// c^2 times what the other bodies' accelerations in `term` add.
  template <class S>
  KERNEL_INLINE static typename S::Vec coupling(const S& s, int i) {
    auto sum = zero_vector<typename S::Real>();
    each_other(s, i, [&](int j, const auto& apart, const auto& inverse) {
      const auto& other = s.details[j].scratch.series.term;
      sum = fma(s.bodies[j].gm * inverse,
                fma(0.5 * dot(apart, other) * inverse * inverse, apart, 3.5 * other), sum);
    });
    return sum;
  }

  template <class S>
  KERNEL_INLINE static void accelerate(S& s, int /*effect*/) {
    using Real = typename S::Real;
    const Real inverse_c2 = s.constants().inverse_c * s.constants().inverse_c;
    const Vec3<Real> centre_velocity = barycentre(s).v;
    find_newtonian(s);
    // Each term is smaller than the last by at most 4 depth / c^2.
    // The bodies with mass have a bound of their own, so that massless ones cannot change their bits.
    Real shrinking = 0.0;
    Real massive_shrinking = 0.0;
    s.each_body(true, [&](int i) {
      const Real factor = 4.0 * s.details[i].scratch.series.depth * inverse_c2;
      shrinking = max(factor, shrinking);
      if (s.program.massive[i]) massive_shrinking = max(factor, massive_shrinking);
    });
    shrinking = s.largest(shrinking);
    massive_shrinking = s.largest(massive_shrinking);

    Real size = 1.0;
    Real massive_size = 1.0;
    for (int order = 0; order < 16 && any(size > 0x1p-53); ++order) {
      s.each_body(true, [&](int i) {
        const Vec3<Real> coupled = coupling(s, i);
        s.details[i].scratch.series.next_term =
            inverse_c2 * (order == 0 ? coupled + explicit_terms(s, i, centre_velocity) : coupled);
      });
      s.each_body(true, [&](int i) {
        auto& series = s.details[i].scratch.series;
        series.term = series.next_term;
        const auto counts = (s.program.massive[i] ? massive_size : size) > 0x1p-53;
        series.total = order == 0 ? series.term : select(counts, series.total + series.term, series.total);
      });
      size = (order == 0 ? shrinking : size) * shrinking;
      massive_size = (order == 0 ? massive_shrinking : massive_size) * massive_shrinking;
    }

    s.each_planet(
        [&](int i) { s.bodies[i].acceleration += if_present(s, i, s.details[i].scratch.series.total); });
    const Vec3<Real> on_primary = s.bodies[0].m * s.details[0].scratch.series.total;
    s.net_force += on_primary + s.mass_weighted([&](int j) { return s.details[j].scratch.series.total; });
  }

  template <class S>
  KERNEL_INLINE static typename S::Real energy(S& s, int /*effect*/) {
    using Real = typename S::Real;
    const Vec3<Real> centre_velocity = barycentre(s).v;
    const Real sum = s.scalar_sum(true, [&](int i) {
      const Vec3<Real> own = s.bodies[i].u - centre_velocity;
      Real depth = 0.0;
      Real mutual = 0.0;
      each_other(s, i, [&](int j, const auto& apart, const auto& inverse) {
        const Vec3<Real> other = s.bodies[j].u - centre_velocity;
        const Real radials = dot(apart, own) * dot(apart, other) * inverse * inverse;
        depth = fma(s.bodies[j].gm, inverse, depth);
        mutual =
            fma(s.bodies[j].gm * inverse, 3.0 * norm2(own) - 3.5 * dot(own, other) - 0.5 * radials, mutual);
      });
      return weight(s, i) * (0.375 * norm2(own) * norm2(own) + 0.5 * (mutual + depth * depth));
    });
    return sum * s.constants().inverse_c * s.constants().inverse_c;
  }

  template <class Real>
  KERNEL_INLINE static Real range_used(const Orbiter<Real>& body) {
    return speed_range_used(body.r, body.v, body.mu(), body.inverse_c);
  }
};

}  // namespace orbitsweep::kernels
