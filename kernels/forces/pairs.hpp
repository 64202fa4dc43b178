// Runs the effects that act between a source and a target.
#pragma once

#include "kernels/forces/orbiters.hpp"

namespace orbitsweep::kernels {

template <class Effect>
inline constexpr bool primary_is_only_source = Effect::description.scope != Scope::enabled_bodies;

template <class Effect>
concept OnlyWithPrimary = requires { Effect::only_with_primary; };

template <class S>
KERNEL_INLINE const Spin<typename S::Real>* spin_of(const S& s, int i) {
  if (!S::full || s.program.spins < 0) return nullptr;
  return reinterpret_cast<const Spin<typename S::Real>*>(s.values + s.program.spins) + i;
}

template <class S, class Vec = typename S::Vec>
KERNEL_INLINE Pair<typename S::Real> pair_at(const S& s, int effect, int source, int target, const Vec& r,
                                             const Vec& v) {
  return {r,
          v,
          s.bodies[source].m,
          s.details[source].radius,
          s.bodies[target].m,
          s.constants().G,
          s.constants().inverse_c,
          values_of(s, effect, source),
          spin_of(s, source)};
}

template <class S>
KERNEL_INLINE Pair<typename S::Real> pair_of(const S& s, int effect, int source, int target) {
  const auto& from = s.bodies[source];
  const auto& to = s.bodies[target];
  return pair_at(s, effect, source, target, to.x - from.x, to.u - from.u);
}

template <class Effect, class S>
KERNEL_INLINE bool acts_between(const S& s, int effect, int source, int target) {
  if (source == target) return false;
  if (primary_is_only_source<Effect>) return target != 0 && may_orbit(s, target, source);
  return s.is_on(effect, source) && s.program.massive[source] &&
         (!OnlyWithPrimary<Effect> || may_orbit(s, target, source) || may_orbit(s, source, target));
}

/// A source without mass has no effect, and a target that is gone feels none.
template <class Effect, class S>
KERNEL_INLINE typename S::Mask both_take_part(const S& s, int source, int target) {
  const auto both = s.bodies[source].m > 0.0 && s.present(target);
  if (!primary_is_only_source<Effect> && !OnlyWithPrimary<Effect>) return both;
  // A satellite is listed after its primary.
  return both && (target > source ? orbits(s, target, source) : orbits(s, source, target));
}

template <class Effect, class S>
KERNEL_OUTLINE typename S::Vec pair_acceleration(const S& s, int effect, int source, int target) {
  return select(both_take_part<Effect>(s, source, target),
                Effect::acceleration(pair_of(s, effect, source, target)), zero_vector<typename S::Real>());
}

/// What the planets' own fields do to each planet: the others' action, and the reaction to its own.
/// With a tree it takes the primary's field too.
template <class Effect, class S>
KERNEL_STAGE void add_planets_pair_force(S& s, int effect) {
  using Real = typename S::Real;
  s.each_planet([&](int i) {
    Body<Real>& body = s.bodies[i];
    const Real inverse_mass = select(body.m > 0.0, 1.0 / body.m, Real(0.0));
    s.each_massive_body([&](int j) {
      if ((j > 0 || has_tree(s)) && acts_between<Effect>(s, effect, j, i)) {
        body.acceleration += pair_acceleration<Effect>(s, effect, j, i);
      }
      if (acts_between<Effect>(s, effect, i, j)) {
        body.acceleration -= s.bodies[j].m * inverse_mass * pair_acceleration<Effect>(s, effect, i, j);
      }
    });
  });
}

template <class Effect, class S>
KERNEL_STAGE void add_pair_force(S& s, int effect) {
  if constexpr (S::full) {
    if (has_tree(s)) return add_planets_pair_force<Effect>(s, effect);
  }
  if (acts_between<Effect>(s, effect, 0, 1)) {
    s.each_planet([&](int i) {
      auto& body = s.bodies[i];
      body.acceleration += if_present(s, i, Effect::acceleration(pair_at(s, effect, 0, i, body.x, body.u)));
    });
  }
  if constexpr (!primary_is_only_source<Effect>) {
    if (s.program.effects[effect].on_for_massive_planet) add_planets_pair_force<Effect>(s, effect);
  }
}

template <class Effect, class S>
KERNEL_STAGE typename S::Real pair_energy(S& s, int effect) {
  using Real = typename S::Real;
  return s.scalar_sum(true, [&](int i) {
    Real potential = 0.0;
    s.each_massive_body([&](int j) {
      if (!acts_between<Effect>(s, effect, j, i)) return;
      potential = potential + select(both_take_part<Effect>(s, j, i),
                                     Effect::potential(pair_of(s, effect, j, i)), Real(0.0));
    });
    return weight(s, i) * potential;
  });
}

}  // namespace orbitsweep::kernels
