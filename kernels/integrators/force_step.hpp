// A force's own step: the velocities change while the positions stay fixed.
#pragma once

#include "kernels/forces/budget.hpp"
#include "kernels/integrators/coupled_step.hpp"

namespace orbitsweep::kernels {

/// A stage of a Runge-Kutta method in which each stage starts from the one before.
struct Stage {
  double weight;
  /// Where the next stage stands, as a fraction of the step; 0 after the last.
  double next;
};

KERNEL_INLINE Stage stage_of(Apply method, int index) {
  if (method == Apply::rk2) return index == 0 ? Stage{0.25, 2.0 / 3} : Stage{0.75, 0};
  if (method != Apply::rk4) return {1, 0};
  if (index == 0) return {1.0 / 6, 0.5};
  if (index == 3) return {1.0 / 6, 0};
  return {1.0 / 3, index == 1 ? 0.5 : 1};
}

KERNEL_INLINE int stage_count(Apply method) {
  if (method == Apply::rk4) return 4;
  return method == Apply::rk2 ? 2 : 1;
}

/// Takes in a stage's acceleration. Returns the velocity for the next stage, or the final one.
template <class Real>
KERNEL_INLINE Vec3<Real> after_stage(Apply method, int index, const Real& h, const Vec3<Real>& start,
                                     const Vec3<Real>& acceleration, Vec3<Real>& sum) {
  const Stage stage = stage_of(method, index);
  sum = index == 0 ? stage.weight * acceleration : fma(stage.weight, acceleration, sum);
  return stage.next == 0 ? fma(h, sum, start) : fma(stage.next * h, acceleration, start);
}

template <class S>
KERNEL_STAGE void explicit_force_step(S& s, const ForceGroup& group, Apply method,
                                      const typename S::Real& h) {
  for (int index = 0; index < stage_count(method); ++index) {
    evaluate_alone(s, group);
    each_jacobi_acceleration(s, group, group.adds_inertial, [&](int i, const auto& acceleration) {
      auto& detail = s.details[i];
      if (index == 0) detail.start_v = s.bodies[i].v;
      s.bodies[i].v = after_stage(method, index, h, detail.start_v, acceleration, detail.stage_sum);
    });
  }
}

/// A reference force in Jacobi coordinates reads one body alone, so a body's stages need no other body's.
template <class Effect, class S>
KERNEL_INLINE void separable_stage(S& s, int effect, Apply method, int index, const typename S::Real& h,
                                   int i) {
  auto& detail = s.details[i];
  if (index == 0) detail.start_v = s.bodies[i].v;
  auto acceleration = if_present(s, i, Effect::acceleration(jacobi_orbiter(s, effect, i)));
  if (has_strength(s, effect)) acceleration = strengthened(s, effect, acceleration);
  s.bodies[i].v = after_stage(method, index, h, detail.start_v, acceleration, detail.stage_sum);
}

template <class Effect, class S>
KERNEL_STAGE void separable_force_step(S& s, int effect, Apply method, const typename S::Real& h) {
  for (int index = 0; index < stage_count(method); ++index) {
    s.each_planet([&](int i) {
      if (s.is_on(effect, i)) return separable_stage<Effect>(s, effect, method, index, h, i);
      s.details[i].start_v = s.bodies[i].v;
      s.details[i].stage_sum = zero_vector<typename S::Real>();
    });
  }
}

/// By fixed-point iteration, which fails, giving NaN, if the force changes a velocity faster than 1 / h.
template <class S>
KERNEL_STAGE void implicit_force_step(S& s, const ForceGroup& group, const typename S::Real& h) {
  using Real = typename S::Real;
  s.each_body(group.pushes_centre, [&](int i) { s.details[i].start_v = s.bodies[i].v; });
  Settling<Real> settling;
  for (int iteration = 0; iteration < 64 && settling.goes_on(); ++iteration) {
    evaluate_alone(s, group);
    each_jacobi_acceleration(s, group, group.adds_inertial, [&](int i, const auto& acceleration) {
      auto& detail = s.details[i];
      auto& v = s.bodies[i].v;
      const auto middle = fma(0.5 * h, acceleration, detail.start_v);
      if (i > 0) settling.note(s, i, norm2(middle - v) / norm2(middle));
      detail.stage_sum = select(settling.is_active(s, i), acceleration, detail.stage_sum);
      v = select(settling.is_active(s, i), middle, v);
    });
    settling.end_round(s, 0x1p-104);
  }
  const Real length = settling.if_settled(h);
  s.each_body(group.pushes_centre,
              [&](int i) { s.bodies[i].v = fma(length, s.details[i].stage_sum, s.details[i].start_v); });
}

template <class S>
KERNEL_STAGE void force_step(S& s, int effect, const typename S::Real& h) {
  const EffectSlot& slot = s.program.effects[effect];
  prepare_positions(s, slot.alone);
  if (slot.evolving.count > 0) {
    coupled_force_step(s, effect, h);
  } else if (slot.apply == Apply::implicit_midpoint) {
    implicit_force_step(s, slot.alone, h);
  } else {
    with_effect(s, effect, [&](auto tag) {
      if constexpr (decltype(tag)::description.kind == EffectKind::reference_force) {
        if (slot.coordinates == Coordinates::jacobi)
          return separable_force_step<decltype(tag)>(s, effect, slot.apply, h);
      }
      explicit_force_step(s, slot.alone, slot.apply, h);
    });
  }
  if (!s.program.budget) return;
  s.each_body(slot.alone.pushes_centre, [&](int i) {
    auto& detail = s.details[i];
    detail.scratch.applied.acceleration = detail.stage_sum;
    detail.scratch.applied.velocity = 0.5 * (detail.start_v + s.bodies[i].v);
  });
  credit_impulses(s, effect, h);
}

}  // namespace orbitsweep::kernels
