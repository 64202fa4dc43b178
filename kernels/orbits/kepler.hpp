// The Kepler step: a position and a velocity, moved along their conic.
#pragma once

#include "kernels/math/vec3.hpp"
#include "kernels/orbits/kepler_equation.hpp"
#include "kernels/orbits/kepler_half_angle.hpp"
#include "kernels/orbits/kepler_tangent.hpp"
#include "kernels/stages.hpp"

namespace orbitsweep::kernels {

template <class Real>
struct Phase {
  Vec3<Real> r, v;
};

namespace kepler {

/// Lagrange's f and g and their rates, less what they are for a step of no length.
template <class Real>
struct Lagrange {
  Real one_minus_f, g, minus_f_rate, one_minus_g_rate;
};

template <class Real>
KERNEL_INLINE Lagrange<Real> select_each(const MaskOf<Real>& mask, const Lagrange<Real>& a,
                                         const Lagrange<Real>& b) {
  return {select(mask, a.one_minus_f, b.one_minus_f), select(mask, a.g, b.g),
          select(mask, a.minus_f_rate, b.minus_f_rate), select(mask, a.one_minus_g_rate, b.one_minus_g_rate)};
}

template <class Real>
KERNEL_INLINE Lagrange<Real> lagrange(const ShortStep<Real>& step, const Real& t) {
  const Real pull = step.mu * t;
  const Real g1 = (t + t) / fma(step.beta * t, t, Real(1.0));
  const Real turn = (pull + pull) / scaled_radius(step, t);
  return {pull * step.inverse_r0 * g1, fma(step.eta, t, step.r0) * g1, turn * step.inverse_r0, turn * t};
}

template <class Real>
KERNEL_INLINE Lagrange<Real> lagrange(const Orbit<Real>& o, const Solution<Real>& solution) {
  const Functions<Real>& g = solution.g;
  const Real depth = o.mu * o.inverse_r0;
  const Real inverse_end = 1.0 / radius(o, g);
  return {depth * g.g2, fnma(o.mu, g.g3, solution.h), depth * g.g1 * inverse_end, o.mu * g.g2 * inverse_end};
}

/// Carries on from t in the lanes that are not `good`: with a Newton step on the longer series, or else for
/// any length of time.
template <class Real>
KERNEL_RARE Lagrange<Real> lagrange_anywhere(const ShortStep<Real>& step, const Real& t, MaskOf<Real> good) {
  MaskOf<Real> good_now(false);
  const Real better = select(good, t, polish_half_angle<LongSeries>(step, t, good_now));
  good = good || good_now;
  if (all(good)) return lagrange(step, better);
  const Orbit<Real> orbit = {step.mu, step.r0, step.inverse_r0, step.beta, step.eta, step.kinetic - step.mu};
  const Real w = step.beta * (better * better);
  const Real x = 2.0 * better * fma(w, rough_q(w), Real(1.0)) / (1.0 + w);
  const Lagrange<Real> long_way = lagrange(orbit, solve(orbit, x, 2.0 * step.half_h, good));
  return any(good) ? select_each(good, lagrange(step, better), long_way) : long_way;
}

}  // namespace kepler

template <class Real>
struct Orbiting {
  Vec3<Real>& r;
  Vec3<Real>& v;
  const Real& distance;
  const Real& inverse_distance;
  const Real& mu;
};

/// A Kepler step under way. It has stages, so that a CPU can take each for many orbits in turn: a processor
/// overlaps short independent chains of operations, but not long ones.
template <class Real>
struct KeplerStep {
  static constexpr int stages = 5;

  /// The last stage moves r and v along their orbit for the time h. Sets `failed` if some lane has no
  /// solution.
  template <int stage>
  KERNEL_INLINE void take(const Orbiting<Real>& body, const Real& half_h, bool& failed) {
    if constexpr (stage == 0) {
      const Real v2 = norm2(body.v);
      beta = fms(body.mu + body.mu, body.inverse_distance, v2);
      eta = dot(body.r, body.v);
      kinetic = body.distance * v2;
    }
    if constexpr (stage == 0) t = kepler::estimate_half_angle(of(body, half_h));
    if constexpr (stage == 1) t = kepler::improve_half_angle(of(body, half_h), t);
    if constexpr (stage == 2) t = kepler::polish_half_angle<kepler::ShortSeries>(of(body, half_h), t, good);
    if constexpr (stage == 3) by = kepler::lagrange(of(body, half_h), t);
    if constexpr (stage == 4) {
      if (!all(good)) [[unlikely]] {
        // Copies, so that the usual path keeps its numbers in registers.
        by = kepler::lagrange_anywhere(of(body, half_h), Real(t), good);
        if (!all(is_finite(by.one_minus_g_rate))) failed = true;
      }
      // The increments are added last, which keeps round-off unbiased.
      const Vec3<Real> moved = body.r + fnma(by.one_minus_f, body.r, by.g * body.v);
      body.v -= fma(by.minus_f_rate, body.r, by.one_minus_g_rate * body.v);
      body.r = moved;
    }
  }

  [[nodiscard]] KERNEL_INLINE kepler::ShortStep<Real> of(const Orbiting<Real>& body,
                                                         const Real& half_h) const {
    return {body.mu, body.distance, body.inverse_distance, half_h, beta, eta, kinetic};
  }

  Real beta, eta, kinetic, t;
  MaskOf<Real> good;
  kepler::Lagrange<Real> by;
};

/// All the stages, where speed matters less than the size of the code.
template <class Real>
KERNEL_OUTLINE Phase<Real> after_kepler_step(Phase<Real> phase, Real mu, Real h) {
  const Real distance = norm(phase.r);
  const Real inverse = 1.0 / distance;
  const Orbiting<Real> body = {phase.r, phase.v, distance, inverse, mu};
  KeplerStep<Real> step;
  bool failed = false;
  each_stage<KeplerStep<Real>::stages>(
      [&](auto stage) { step.template take<stage.value>(body, 0.5 * h, failed); });
  return phase;
}

}  // namespace orbitsweep::kernels
