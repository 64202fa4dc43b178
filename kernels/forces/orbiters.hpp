// Runs the effects that see a body as an Orbiter, and shares out their reactions.
#pragma once

#include "kernels/effects/effect.hpp"
#include "kernels/orbits/energy.hpp"

namespace orbitsweep::kernels {

template <class S>
KERNEL_INLINE typename S::Real* value_row(const S& s, int effect, int i) {
  const EffectSlot& slot = s.program.effects[effect];
  return s.values + (slot.offset + i * slot.row_words);
}

template <class S>
KERNEL_INLINE Values<typename S::Real> values_of(const S& s, int effect, int i) {
  return {value_row(s, effect, i), s.program.effects[effect].given};
}

template <class S, class Real = typename S::Real>
KERNEL_INLINE Orbiter<Real> orbiter(const S& s, int effect, int i, const Vec3<Real>& r, const Vec3<Real>& v,
                                    const Real& inverse_r, const Real& mass, const Real& source_mass) {
  const Stretch code = s.program.effects[effect].code;
  return {r,
          v,
          inverse_r,
          mass,
          source_mass,
          s.details[i].radius,
          s.constants().G,
          s.constants().inverse_c,
          s.now,
          values_of(s, effect, i),
          s.program.code + code.first,
          code.count};
}

template <class S>
KERNEL_INLINE Orbiter<typename S::Real> jacobi_orbiter(const S& s, int effect, int i) {
  const auto& body = s.bodies[i];
  return orbiter(s, effect, i, body.r, body.v, body.inverse_distance, family_mass(s, i), body.inner_mass);
}

/// What a body is measured from, as seen from the primary.
template <class Real>
struct Source {
  Phase<Real> phase;
  Real mass;
};

/// Planet i's source, where the effect's is `source`: a body, or own_primary.
template <class S>
KERNEL_INLINE Source<typename S::Real> source_for(const S& s, int i, int source) {
  if (source == own_primary && primary_of(s, i) != 0) {
    return {{of_own_primary(s, i, [&](int j) { return s.bodies[j].x; }),
             of_own_primary(s, i, [&](int j) { return s.bodies[j].u; })},
            of_own_primary(s, i, [&](int j) { return s.bodies[j].m; })};
  }
  const auto& body = s.bodies[source == own_primary ? 0 : source];
  return {{body.x, body.u}, body.m};
}

/// visit(orbiter), for a body about a source.
template <class S, class Visit>
KERNEL_INLINE auto about_source(const S& s, int effect, int i, const Source<typename S::Real>& source,
                                Visit visit) {
  const auto r = s.bodies[i].x - source.phase.r;
  return visit(
      orbiter(s, effect, i, r, s.bodies[i].u - source.phase.v, 1.0 / norm(r), s.bodies[i].m, source.mass));
}

template <class Effect, class S>
KERNEL_INLINE typename S::Vec acceleration_about(const S& s, int effect, int i,
                                                 const Source<typename S::Real>& source) {
  return if_present(
      s, i, about_source(s, effect, i, source, [](const auto& body) { return Effect::acceleration(body); }));
}

/// For `barycentric` and `primary` coordinates.
template <class S>
KERNEL_INLINE Source<typename S::Real> common_source(S& s, Coordinates coordinates) {
  const auto& primary = s.bodies[0];
  if (coordinates == Coordinates::barycentric) return {barycentre(s), primary.inner_mass};
  return {{primary.x, primary.u}, primary.m};
}

/// What planet i is measured from in those coordinates.
template <class S>
KERNEL_INLINE Source<typename S::Real> reference_for(const S& s, int i, Coordinates coordinates,
                                                     const Source<typename S::Real>& common) {
  return has_tree(s) && coordinates == Coordinates::primary ? source_for(s, i, own_primary) : common;
}

/// Adds push(i) to each planet's inertial acceleration, with the reaction on its group.
template <class S, class Push>
KERNEL_STAGE void add_with_reaction(S& s, Coordinates coordinates, Push push) {
  const auto& primary = s.bodies[0];
  if (coordinates == Coordinates::barycentric) {
    const auto reaction = primary.inverse_inner_mass * s.mass_weighted(push);
    s.each_planet([&](int i) { s.bodies[i].acceleration += push(i) - reaction; });
    return;
  }
  s.each_planet([&](int i) {
    auto& body = s.bodies[i];
    const auto mass = of_own_primary(s, i, [&](int j) { return s.bodies[j].m; });
    body.acceleration += mass / (mass + body.m) * push(i);
    if (!has_tree(s)) return;
    s.each_source([&](int j) {
      if (j == i || !may_orbit(s, j, i)) return;
      const auto reaction = s.bodies[j].m / (body.m + s.bodies[j].m) * push(j);
      body.acceleration -= select(orbits(s, j, i), reaction, zero_vector<typename S::Real>());
    });
  });
}

/// A named type, so that all effects share one copy of add_with_reaction.
template <class S>
struct ScratchPush {
  const S& s;
  KERNEL_INLINE typename S::Vec operator()(int i) const { return s.details[i].scratch.push; }
};

template <class Effect, class S>
KERNEL_STAGE void add_common_reference_force(S& s, int effect) {
  const Coordinates coordinates = s.program.effects[effect].coordinates;
  const auto source = common_source(s, coordinates);
  s.each_planet([&](int i) {
    s.details[i].scratch.push =
        s.is_on(effect, i)
            ? acceleration_about<Effect>(s, effect, i, reference_for(s, i, coordinates, source))
            : zero_vector<typename S::Real>();
  });
  add_with_reaction(s, coordinates, ScratchPush<S>{s});
}

/// With its reaction, a force on a body changes that body's Jacobi velocity and no other.
template <class Effect, class S>
KERNEL_INLINE void add_jacobi_reference_force(S& s, int effect, int i) {
  s.bodies[i].jacobi_acceleration += if_present(s, i, Effect::acceleration(jacobi_orbiter(s, effect, i)));
}

template <class Effect, class S>
KERNEL_STAGE void add_jacobi_reference_force(S& s, int effect) {
  s.each_planet([&](int i) {
    if (s.is_on(effect, i)) add_jacobi_reference_force<Effect>(s, effect, i);
  });
}

template <class Effect, class S>
KERNEL_STAGE void add_external_force(S& s, int effect) {
  const EffectSlot& slot = s.program.effects[effect];
  s.each_planet([&](int i) {
    auto& push = s.details[i].scratch.push;
    push = zero_vector<typename S::Real>();
    if (!s.is_on(effect, i) || i == slot.source) return;
    if constexpr (Effect::description.takes_source) {
      push = acceleration_about<Effect>(s, effect, i, source_for(s, i, slot.source));
    } else {
      push = if_present(s, i, Effect::acceleration(jacobi_orbiter(s, effect, i)));
    }
    s.bodies[i].acceleration += push;
  });
  if (slot.on_for_massive_planet)
    s.net_force += s.mass_weighted([&](int j) { return s.details[j].scratch.push; });
}

}  // namespace orbitsweep::kernels
