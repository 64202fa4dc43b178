// Runs a pair force whose torque turns the spin of its source.
#pragma once

#include "kernels/evolving.hpp"
#include "kernels/forces/pairs.hpp"
#include "kernels/forces/timing.hpp"

namespace orbitsweep::kernels {

/// 0 for a fixed spin, and for a body that is gone.
template <class S>
KERNEL_INLINE typename S::Real inverse_inertia(const S& s, int i) {
  const auto& inertia = spin_of(s, i)->inertia;
  return select(inertia > 0.0 && s.bodies[i].m > 0.0, 1.0 / inertia, typename S::Real(0.0));
}

/// Gives a source the reaction and the torque of its force on the bodies with mass, which use(j, a) is told.
template <class Effect, class S, class Use>
KERNEL_INLINE void react_to_targets(S& s, int effect, int source, Use use) {
  using Real = typename S::Real;
  Body<Real>& own = s.bodies[source];
  Vec3<Real> force = zero_vector<Real>();
  Vec3<Real> torque = zero_vector<Real>();
  s.each_massive_body([&](int j) {
    if (j == source) return;
    const Pair<Real> pair = pair_of(s, effect, source, j);
    const Vec3<Real> acceleration =
        select(both_take_part<Effect>(s, source, j), Effect::acceleration(pair), zero_vector<Real>());
    use(j, acceleration);
    force = fnma(s.bodies[j].m, acceleration, force);
    torque = fnma(s.bodies[j].m, cross(pair.r, acceleration), torque);
  });
  if (source > 0) own.acceleration += select(own.m > 0.0, 1.0 / own.m, Real(0.0)) * force;
  evolving_state(s, effect, source).work.rate = inverse_inertia(s, source) * torque;
}

/// A lone thread meets each pair once, and a team gives each body a row. Both add sources in rising order.
template <class Effect, class S>
KERNEL_STAGE void add_turning_force(S& s, int effect) {
  const auto pull = [&](int source, int target) {
    s.bodies[target].acceleration += pair_acceleration<Effect>(s, effect, source, target);
  };
  if constexpr (S::alone) {
    s.each_massive_body([&](int source) {
      if (!s.is_on(effect, source)) return;
      react_to_targets<Effect>(s, effect, source, [&](int j, const auto& acceleration) {
        if (j > 0) s.bodies[j].acceleration += acceleration;
      });
      s.each_planet([&](int i) {
        if (!s.program.massive[i]) pull(source, i);
      });
    });
  } else {
    s.each_body(true, [&](int i) {
      s.each_massive_body([&](int source) {
        if (!s.is_on(effect, source)) return;
        if (source == i) {
          react_to_targets<Effect>(s, effect, i, [](int /*j*/, const auto& /*acceleration*/) {});
        } else if (i > 0) {
          pull(source, i);
        }
      });
    });
  }
}

/// Finds the matrix Q of each spin's precession, dS/dt = (Q S) x S, and the rest of its rate.
template <class Effect, class S>
KERNEL_STAGE void find_precession(S& s, int effect) {
  using Real = typename S::Real;
  s.each_body(true, [&](int i) {
    if (!s.is_on(effect, i)) return;
    const Real inverse = inverse_inertia(s, i);
    const Real scale = times_strength(s, effect, inverse);
    Vec3<Real> rest = zero_vector<Real>();
    SymmetricMatrix<Real> sum = {zero_vector<Real>(), zero_vector<Real>()};
    s.each_massive_body([&](int j) {
      if (j == i) return;
      const Pair<Real> pair = pair_of(s, effect, i, j);
      const Vec3<Real>& r = pair.r;
      const SpinTorque<Real> torque = Effect::torque(pair);
      const auto counts = inverse > 0.0 && s.present(j);
      const Real c = select(counts, scale * torque.precession, Real(0.0));
      rest = select(counts, fma(scale, torque.rest, rest), rest);
      sum = {fma(c, {r.x * r.x, r.y * r.y, r.z * r.z}, sum.diagonal),
             fma(c, {r.y * r.z, r.z * r.x, r.x * r.y}, sum.across)};
    });
    Evolving<Real>& work = evolving_state(s, effect, i).work;
    work.precession = sum;
    work.rate = rest;
  });
}

/// The S for which S = from + time (Q S) x S.
///
/// As the middle of a step, it makes the step a rotation, however large. With one perturber Q S does not
/// change as S turns, so the first round finds it.
template <class Real>
KERNEL_OUTLINE Vec3<Real> precessed(const SymmetricMatrix<Real>& precession, const Vec3<Real>& from,
                                    const Real& time) {
  Vec3<Real> spin = from;
  Vec3<Real> turn = time * (precession * from);
  MaskOf<Real> active(true);
  for (int round = 0; round < 32 && any(active); ++round) {
    // Written as a change of `from`, so that a small turn is not lost in rounding.
    const Vec3<Real> sideways = cross(turn, from);
    spin = select(active, fma(1.0 / (1.0 + norm2(turn)), sideways + cross(turn, sideways), from), spin);
    const Vec3<Real> next = time * (precession * spin);
    active = active && norm2(next - turn) * norm2(turn) > 0x1p-120;
    turn = next;
  }
  return spin;
}

template <class S>
KERNEL_STAGE typename S::Real spin_energy(S& s, int effect) {
  using Real = typename S::Real;
  return s.scalar_sum(true, [&](int i) {
    if (!s.is_on(effect, i)) return Real(0.0);
    const Spin<Real>& spin = *spin_of(s, i);
    const auto counted = s.present(i) && s.constants().per_unit_mass == 0.0;
    return select(counted, 0.5 * spin.inertia * norm2(spin.rate), Real(0.0));
  });
}

}  // namespace orbitsweep::kernels
