// The flags `stiff` and `validity`. Every force is probed for its strength and stiffness. Beyond that, an
// effect may state its own limits, by any of these static functions:
//
//   range_used(Orbiter | Pair | system, effect, planet)   the share of its range of validity that is in use
//   range_used_at_start(Orbiter)                          the same, for what matters only at t_start
//   fastest_rate(Orbiter | Pair | Values)                 1 / the time in which it changes of itself
#pragma once

#include "kernels/forces/evaluate.hpp"
#include "kernels/measures/review.hpp"

namespace orbitsweep::kernels {

/// The most that an effect's own rate, or the rate at which a force changes a velocity, may be in a step.
inline constexpr double most_own_change = 0.5;
inline constexpr double most_damping = 0.4;
inline constexpr double most_first_order_damping = 0.1;
/// Above this change in a step, the error in the drift that damping causes is counted too.
inline constexpr double strong_damping = 0.05;
/// The most that a force may displace a body in a step, over its distance: a h^2 / r.
inline constexpr double most_displacement = 0.02;
/// Above this part of gravity a force is no small perturbation, and the phase error counts.
inline constexpr double strong_force = 0.2;

template <class Real>
struct EffectFindings {
  Finding<Real> stiff, validity;
  /// Its strongest force, over gravity.
  Real forcing = 0.0;
};

/// Calls the hooks that take `subject`. `h` is the step.
template <class Effect, class Subject, class Real>
KERNEL_INLINE void ask_limits_of(const Subject& subject, const MaskOf<Real>& counted,
                                 const Review<Real>& review, const Real& h, EffectFindings<Real>& found) {
  if constexpr (requires { Effect::range_used(subject); })
    found.validity.note_peak(counted, Effect::range_used(subject));
  if constexpr (requires { Effect::range_used_at_start(subject); }) {
    if (any(review.first))
      found.validity.note_peak(counted && review.first, Effect::range_used_at_start(subject));
  }
  if constexpr (requires { Effect::fastest_rate(subject); })
    found.stiff.note_peak(counted, Effect::fastest_rate(subject) * h * (1 / most_own_change));
}

/// Needs x and u.
template <class Effect, class S, class Real = typename S::Real>
KERNEL_STAGE void ask_limits(S& s, int effect, const Review<Real>& review, EffectFindings<Real>& found) {
  // IAS15 follows whatever is in its equations. Noise and operators on orbits are not.
  const bool adaptive = S::full && s.program.adaptive;
  const Real step = !adaptive                                ? s.header->flags.kick_spacing
                    : Random<Effect> || ChangesOrbit<Effect> ? abs(s.adaptive.basis)
                                                             : Real(0.0);
  const Real strength = times_strength(s, effect, Real(1.0));
  const Real h = Effect::description.kind == EffectKind::state_operator ? abs(strength) * step : step;
  s.each_body(true, [&](int i) {
    const auto here = review.lanes && s.present(i) && strength != 0.0;
    if constexpr (Effect::description.kind == EffectKind::pair_force) {
      s.each_massive_body([&](int j) {
        if (acts_between<Effect>(s, effect, j, i))
          ask_limits_of<Effect>(pair_of(s, effect, j, i), here && both_take_part<Effect>(s, j, i), review, h,
                                found);
      });
    }
    if (!s.is_on(effect, i)) return;
    ask_limits_of<Effect>(values_of(s, effect, i), here, review, h, found);
    if (i == 0) return;
    if constexpr (requires { Effect::range_used(s, effect, i); })
      found.validity.note_peak(here, Effect::range_used(s, effect, i));
    const auto ask = [&](const Orbiter<Real>& body) { ask_limits_of<Effect>(body, here, review, h, found); };
    if constexpr (Effect::description.takes_source) {
      const int source = s.program.effects[effect].source;
      if (i != source) about_source(s, effect, i, source_for(s, i, source), ask);
    } else {
      ask(jacobi_orbiter(s, effect, i));
    }
  });
}

template <class S>
KERNEL_INLINE bool reads_time(const S& s, int effect) {
  if (has_strength(s, effect)) return true;
  const Stretch code = s.program.effects[effect].code;
  for (int k = code.first; k < code.first + code.count; ++k) {
    const FormulaInstruction& instruction = s.program.code[k];
    if (instruction.op == FormulaOp::variable && instruction.index == static_cast<int>(FormulaVariable::t))
      return true;
  }
  return false;
}

/// Where a force is evaluated to probe it.
enum class Probe : std::uint8_t { as_it_is, nudged_velocity, earlier, later };

/// What a force that damps the velocity by `damping` in a step has added to the phase error, as a severity.
/// `kicked` is the force over gravity, and `rate` the orbit's angular rate.
template <class S, class Real = typename S::Real>
KERNEL_INLINE Real damping_drift(const S& s, const Review<Real>& review, const Real& damping,
                                 const Real& kicked, const Real& rate) {
  const Real angle = rate * review.window * (1 / tolerated_phase_error);
  // With straight drifts the force sees a velocity that holds half a kick of gravity, and so it pushes
  // outward.
  if (S::full && s.program.scheme.drift == Operator::drift) return 0.25 * damping * angle;
  // The force changes the mean motion steadily, and that change is off by damping^2 / 4.
  return select(damping > strong_damping, 0.25 * damping * damping * kicked * rate * review.age * angle,
                Real(0.0));
}

/// Takes in planet i's acceleration at one probe, and readies its velocity for the next.
template <class S, class Real = typename S::Real>
KERNEL_INLINE void take_probe(S& s, int effect, int i, Probe probe, const Vec3<Real>& acceleration,
                              const Review<Real>& review, EffectFindings<Real>& found) {
  Body<Real>& body = s.bodies[i];
  Detail<Real>& detail = s.details[i];
  const auto here = review.lanes && s.present(i);
  const Real h = s.header->flags.kick_spacing;
  const Real rate2 = orbital_rate2(body.v, body.inverse_distance, body.mu);
  const Real over_gravity = body.distance * body.distance / body.mu;
  if (probe == Probe::as_it_is) {
    const Real size = norm(acceleration);
    const Real kicked = size * over_gravity;
    found.forcing = max(select(here, kicked, Real(0.0)), found.forcing);
    found.stiff.note_peak(here, size * h * h * body.inverse_distance * (1 / most_displacement));
    found.stiff.note_growth(here && kicked > strong_force,
                            phase_drift(s, review, min(kicked, Real(1.0)), rate2));
    detail.stage_sum = acceleration;
    detail.start_v = body.v;
    // Askew, so that it has a part along any direction in which a force may damp.
    body.v = fma(0x1p-12 * sqrt(rate2) * body.distance, {Real(0.48), Real(0.6), Real(0.64)}, body.v);
  } else if (probe == Probe::nudged_velocity) {
    const Real rate = sqrt(norm2(acceleration - detail.stage_sum) / norm2(body.v - detail.start_v));
    const bool first_order = s.program.effects[effect].apply <= Apply::euler;
    found.stiff.note_peak(here, rate * h * (1 / (first_order ? most_first_order_damping : most_damping)));
    const Real kicked = norm(detail.stage_sum) * over_gravity;
    found.stiff.note_growth(here, damping_drift(s, review, rate * h, kicked, sqrt(rate2)));
    body.v = detail.start_v;
  } else if (probe == Probe::earlier) {
    detail.start_v = acceleration;
  } else {
    // A force that turns back within a step swings too fast for it. One that is only switched does not.
    const Vec3<Real>& middle = detail.stage_sum;
    const Real size2 = max(max(norm2(detail.start_v), norm2(acceleration)), norm2(middle));
    // The steps may take it for a steady force, which shifts the phase by its share of gravity.
    const Real shift = sqrt(size2) * over_gravity * fma(sqrt(rate2), review.age, Real(30.0));
    const auto matters = shift > 0.3 * tolerated_phase_error;
    found.stiff.note_peak(here && matters, 4.0 * dot(detail.start_v - middle, acceleration - middle) / size2);
  }
}

/// Leaves every Jacobi velocity as it was, but not u.
template <class S, class Real = typename S::Real>
KERNEL_STAGE void probe_force(S& s, int effect, const Review<Real>& review, EffectFindings<Real>& found) {
  const ForceGroup& group = s.program.effects[effect].alone;
  const Probe last = S::full && reads_time(s, effect) ? Probe::later : Probe::nudged_velocity;
  prepare_positions(s, group);
  // A part of the step that differs from review to review, so that no force's period fits it every time.
  const Real turns = fma(review.steps, Real(0.618034), Real(0.8));
  const Real offset = fma(turns - floor(turns), Real(0.4), Real(0.298)) * s.header->flags.kick_spacing;
  for (int index = 0; index <= static_cast<int>(last); ++index) {
    const auto probe = static_cast<Probe>(index);
    const double side = probe == Probe::earlier ? -1 : probe == Probe::later ? 1 : 0;
    set_time(s, fma(Real(side), offset, review.time));
    evaluate_alone(s, group);
    each_jacobi_acceleration(s, group, group.adds_inertial, [&](int i, const auto& acceleration) {
      if (i > 0) take_probe(s, effect, i, probe, acceleration, review, found);
    });
  }
}

/// Returns the strongest force of any effect, over gravity. Needs x and u, and leaves them as they were.
template <class S, class Real = typename S::Real>
KERNEL_STAGE Real review_effects(S& s, const Review<Real>& review) {
  // Scheduled masses are changed by an operator.
  Real forcing = S::full && s.program.timing.masses ? 1e-9 : 0.0;
  for (int effect = 0; effect < s.program.effect_count; ++effect) {
    EffectFindings<Real> found;
    set_time(s, review.time);
    with_effect(s, effect, [&](auto tag) { ask_limits<decltype(tag)>(s, effect, review, found); });
    if (S::full && has_bit(s.program.mass_effects | s.program.orbit_effects, effect)) {
      // An operator has no force to measure, but it too misses a pericentre that the step misses.
      found.forcing = 1e-9;
    } else if (!S::full || !s.program.adaptive) {
      probe_force(s, effect, review, found);
      if (s.program.effects[effect].alone.reads_heliocentric_velocities) find_heliocentric_velocities(s);
    }
    const Finding<Real> stiff = found.stiff.shared(s);
    const Real validity = s.largest(found.validity.peak);
    forcing = max(found.forcing, forcing);
    s.once([&] {
      Severities<Real>& severity = s.header->flags.severity;
      Culprits<Real>& culprit = s.header->flags.culprit;
      const Real stiffness = stiff.after(severity.stiff);
      culprit = {select(stiffness > severity.stiff, Real(effect), culprit.stiff),
                 select(validity > severity.validity, Real(effect), culprit.validity)};
      severity.stiff = stiffness;
      severity.validity = max(validity, severity.validity);
    });
  }
  return s.largest(forcing);
}

}  // namespace orbitsweep::kernels
