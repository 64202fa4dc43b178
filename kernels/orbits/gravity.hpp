// Point-mass gravity, as inertial accelerations of the planets. All of it needs x.
#pragma once

#include "kernels/orbits/hierarchy.hpp"

namespace orbitsweep::kernels {

/// Sets the accelerations to the primary's pull, or to 0 for the planets from `first` to `last`.
template <class S>
KERNEL_INLINE void start_with_primary(S& s, int first, int last) {
  s.each_planet([&](int i) {
    auto& body = s.bodies[i];
    const auto zero = zero_vector<typename S::Real>();
    body.acceleration =
        i >= first && i <= last ? zero : fnma(s.bodies[0].gm * inverse_cube(body.x), body.x, zero);
  });
}

/// Adds the planets' pull on each other, with strength(i, j, x_j - x_i) in place of 1 / distance^3.
///
/// A lone thread meets each pair once and a team gives each body a whole row. Both add the other bodies
/// in rising order, so the sums agree to the bit.
template <class S, class Strength>
KERNEL_INLINE void add_mutual_pull(S& s, Strength strength) {
  const int sources = s.program.source_count;
  auto nearness = s.nearness;
  s.each_planet([&](int i) {
    auto& body = s.bodies[i];
    const bool both_ways = S::alone && s.program.massive[i];
    auto sum = body.acceleration;
    KERNEL_UNROLL
    for (int k = 0; k < sources; ++k) {
      // A row skips its own body without a branch, which would leave a warp's lanes idle.
      const int place = !S::alone && s.program.massive[i] && s.program.sources[k] >= i ? k + 1 : k;
      if (place == sources) break;
      const int j = s.program.sources[place];
      if (both_ways && j >= i) break;
      auto& other = s.bodies[j];
      const auto apart = other.x - body.x;
      const auto scale = strength(i, j, apart);
      nearness = max(scale, nearness);
      sum = fma(other.gm * scale, apart, sum);
      if (both_ways) other.acceleration = fnma(body.gm * scale, apart, other.acceleration);
    }
    body.acceleration = sum;
  });
  s.nearness = nearness;
}

template <class S>
KERNEL_INLINE int first_keplerian(const S& s) {
  return S::full ? s.program.first_keplerian : 1;
}

/// The primary's pull on the first planet with mass is left out. It cancels in the Jacobi acceleration of
/// every later body of a chain, but a massless body that comes earlier, or is a moon, must be given its part.
template <class S>
KERNEL_OUTLINE void add_left_out_pull(S& s) {
  using Real = typename S::Real;
  const Body<Real>& planet = s.bodies[s.program.first_keplerian];
  const Vec3<Real> pull = -(s.bodies[0].gm * inverse_cube(planet.x)) * planet.x;
  s.each_planet([&](int i) {
    if (s.program.massive[i] || (!has_tree(s) && i > s.program.first_keplerian)) return;
    Real weight = planet.m * s.bodies[i].inverse_inner_mass;
    if (has_tree(s))
      weight =
          select(tree_node(s, i).centre == 0.0, weight, Real(0.0)) + tree_weights(s, i)[0].of_heliocentric;
    s.bodies[i].acceleration = fma(weight, pull, s.bodies[i].acceleration);
  });
}

/// Without the primary's pull on the Keplerian planets up to `last`, which is 0 for none.
template <class S>
KERNEL_STAGE void find_gravity(S& s, int last) {
  start_with_primary(s, first_keplerian(s), last);
  if constexpr (S::full) {
    if (last > 0 && (s.program.first_keplerian > 1 || has_tree(s))) add_left_out_pull(s);
  }
  add_mutual_pull(s, [](int, int, const auto& apart) { return inverse_cube(apart); });
}

/// The share of a pair's force that the hybrid integrator leaves in its kick (Chambers 1999).
template <class S>
KERNEL_INLINE typename S::Real far_share(const S& s, int i, int j, const typename S::Real& distance) {
  using Real = typename S::Real;
  const Real critical = max(s.details[i].switch_distance, s.details[j].switch_distance);
  if (all(distance > 1.001 * critical)) return 1.0;
  const Real y = max(min(fnma(Real(0.1), critical, distance) / (0.9 * critical), Real(1.0)), Real(0.0));
  return y * y * y * fma(y, fms(Real(6.0), y, Real(15.0)), Real(10.0));
}

template <class S>
KERNEL_STAGE void find_far_gravity(S& s) {
  start_with_primary(s, 1, s.program.body_count);
  add_mutual_pull(s, [&](int i, int j, const auto& apart) {
    return far_share(s, i, j, norm(apart)) * inverse_cube(apart);
  });
}

}  // namespace orbitsweep::kernels
