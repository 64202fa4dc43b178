// The flags `step` and `order`: whether the step and the coordinates suit the orbits. All of it needs x and
// u.
#pragma once

#include "kernels/effects/list.hpp"
#include "kernels/forces/evaluate.hpp"
#include "kernels/measures/encounters.hpp"
#include "kernels/measures/review.hpp"

namespace orbitsweep::kernels {

/// The fastest that a body has moved round its orbit in the last window, as an angular rate. That is its
/// rate at pericentre if it has been there. `radial` is r.v, now and at the last review, along the run.
template <class Real>
KERNEL_INLINE Real fastest_orbital_rate(const Phase<Real>& orbit, const Real& mu, const Real& radial,
                                        const Real& last_radial, const Real& window) {
  const Real inverse_distance = 1.0 / norm(orbit.r);
  const Real beta = fms(2.0 * mu, inverse_distance, norm2(orbit.v));
  const Real momentum2 = norm2(cross(orbit.r, orbit.v));
  const Real mu_sum = mu + sqrt(abs(fnma(beta, momentum2, mu * mu)));
  const auto over_half_a_turn = window * window * beta * beta * beta > pi * pi * mu * mu;
  const auto passed = over_half_a_turn || (last_radial < 0.0 && radial >= 0.0 && window > 0.0);
  return select(passed, mu_sum * mu_sum / (momentum2 * sqrt(momentum2)),
                sqrt(orbital_rate2(orbit.v, inverse_distance, mu)));
}

/// The longest step, in pericentre passage times, if the kicks hold the part `kicked` of the central force.
/// The weaker they are, the less it matters that they miss the pericentre; the Kepler step alone is exact.
template <class Real>
KERNEL_INLINE Real longest_step(const Real& kicked) {
  const Real limit = min(max(0.125 * sqrt(sqrt(1e-3 / kicked)), Real(0.1)), Real(0.5));
  return select(kicked > 1e-12, limit, Real(infinity));
}

/// What the other bodies mean for one planet.
template <class Real>
struct Surroundings {
  /// Their pull, over that of the planet's own orbit, leaving out close approaches.
  Real disturbance = 0.0;
  /// How far bodies that come earlier but lie outside move the centre of its orbit, over its distance.
  Real centre_offset = 0.0;
  /// If it is the moon of a body that is not its primary, the square of its angular rate about that body.
  Real moon_rate2 = 0.0;
};

template <class S>
KERNEL_INLINE Surroundings<typename S::Real> surroundings_of(const S& s, int i) {
  using Real = typename S::Real;
  const Body<Real>& body = s.bodies[i];
  const Real inverse_cube_r = body.inverse_distance * body.inverse_distance * body.inverse_distance;
  const Real inverse_a = 2.0 * body.inverse_distance - norm2(body.v) / body.mu;
  Surroundings<Real> found;
  for (int k = -1; k < s.program.source_count; ++k) {
    const int j = k < 0 ? 0 : s.program.sources[k];
    if (j == i || j == primary_of(s, i)) continue;
    const Body<Real>& other = s.bodies[j];
    const Real inverse_d = 1.0 / norm(body.x - other.x);
    const Real nearness = min(inverse_d * body.distance, Real(1.0));
    found.disturbance = fma(other.gm / body.mu, nearness * nearness * nearness, found.disturbance);
    if (j == 0 || !are_strangers(s, i, j)) continue;

    // A moon is bound so tightly that it cannot reach the Hill radius.
    const Real mu = body.gm + other.gm;
    const Real inverse_reach = inverse_d - 0.5 * norm2(body.u - other.u) / mu;
    const Real pull = mu * inverse_reach * inverse_reach * inverse_reach;
    const auto moon = other.m >= body.m && pull > 3.0 * body.mu * inverse_cube_r;
    found.moon_rate2 = max(select(moon, 8.0 * pull, Real(0.0)), found.moon_rate2);

    // Orbits that merely share a distance, or cross, have no better order.
    if (primary_of(s, j) != primary_of(s, i)) continue;
    const auto outside = comes_before(s, j, i) && inverse_a > 0.0 &&
                         other.distance * min(inverse_a, body.inverse_distance) > 1.25;
    found.centre_offset = found.centre_offset +
                          select(outside, other.share * other.distance * body.inverse_distance, Real(0.0));
  }
  return found;
}

/// How much harm a step that misses planet i's pericentre can have done so far, as a severity. If all other
/// bodies stay far outside its orbit, it feels them and moves them so little that the harm takes long to
/// grow.
template <class S, class Real = typename S::Real>
KERNEL_INLINE Real harm_of_long_step(const S& s, int i, const Review<Real>& review, const Real& passages) {
  const Body<Real>& body = s.bodies[i];
  const Real a = 1.0 / (2.0 * body.inverse_distance - norm2(body.v) / body.mu);
  const Real apocentre = a * (1.0 + sqrt(abs(1.0 - norm2(cross(body.r, body.v)) / (body.mu * a))));
  // Massless bodies may be anywhere.
  Real coupling = s.program.source_count + 1 < s.program.body_count ? body.share : Real(0.0);
  auto apart = a > 0.0;
  s.each_massive_body([&](int j) {
    if (j == i || j == primary_of(s, i)) return;
    const Real nearness = a / (norm(s.bodies[j].x - s.bodies[primary_of(s, i)].x) - apocentre);
    apart = apart && nearness > 0.0 && nearness < 1.0;
    coupling = fma(s.bodies[j].gm / body.mu + body.share, nearness * nearness * nearness, coupling);
  });
  const Real mean_motion = sqrt(body.mu / (a * a * a));
  const Real phase_error = coupling * min(3.0 * passages * passages, Real(1.0)) * mean_motion * review.age;
  // A step of half an orbit is too long from the start.
  const Real half_orbits = s.header->flags.kick_spacing * mean_motion * (1 / pi);
  return select(apart, max(phase_error * (1 / tolerated_phase_error), half_orbits), Real(infinity));
}

/// A bit for each effect that works on a body's orbit about its primary. A formula may be meant as it is.
template <class S>
KERNEL_INLINE std::uint32_t effects_on_orbits(const S& s) {
  std::uint32_t bits = S::full ? s.program.orbit_effects : 0;
  for (int effect = 0; effect < s.program.effect_count; ++effect) {
    with_effect(s, effect, [&](auto tag) {
      using Effect = decltype(tag);
      if constexpr (Effect::description.kind == EffectKind::reference_force &&
                    !std::is_same_v<Effect, Formula>)
        bits |= 1U << static_cast<unsigned>(effect);
    });
  }
  return bits;
}

/// `forcing` is the strongest force of any effect, over gravity.
template <class S, class Real = typename S::Real>
KERNEL_STAGE void review_orbits(S& s, const Review<Real>& review, const Real& forcing) {
  const bool adaptive = S::full && s.program.adaptive;
  const bool hybrid = S::full && s.program.scheme.drift == Operator::hybrid_drift;
  const bool straight = S::full && s.program.scheme.drift == Operator::drift;
  const std::uint32_t orbit_effects = effects_on_orbits(s);
  if (adaptive && orbit_effects == 0) return;
  // The hybrid's drift leaves out the primary's motion, which it makes up for in jumps.
  const Real reflex_speed = hybrid ? norm(barycentre(s).v) : Real(0.0);
  Finding<Real> step;
  Finding<Real> order;
  s.each_planet([&](int i) {
    const Body<Real>& body = s.bodies[i];
    const auto here = review.lanes && s.present(i);
    const Surroundings<Real> around = surroundings_of(s, i);
    const Real rate2 = orbital_rate2(body.v, body.inverse_distance, body.mu);
    if ((s.program.effects_on[i] & orbit_effects) != 0) {
      // A passing capture does not count: only a moon from the start, or for some 20 of its planet's orbits.
      order.note_peak(here && review.first && around.moon_rate2 > 0.0, Real(2.0));
      order.note_growth(here && around.moon_rate2 > 0.0, sqrt(rate2) * review.window * (1.0 / 125));
    }
    if (adaptive) return;

    // A planet's own mass counts too, since its pull on the others changes as fast as it moves.
    Real kicked = forcing + around.disturbance + (s.program.body_count > 2 ? body.share : Real(0.0));
    if (straight) {
      kicked = 1.0;
      step.note_growth(here, 1.5 * phase_drift(s, review, kicked, max(rate2, around.moon_rate2)));
    } else if (hybrid) {
      const Real jump = reflex_speed / (sqrt(rate2) * body.distance);
      kicked = kicked + jump;
      order.note_growth(here && jump > 0.012, phase_drift(s, review, jump, rate2));
    } else {
      order.note_growth(here && around.centre_offset > 1e-3,
                        phase_drift(s, review, around.centre_offset, rate2));
      order.note_growth(here, phase_drift(s, review, Real(1.0), around.moon_rate2));
    }

    const Phase<Real> orbit = hybrid ? Phase<Real>{body.x, body.u} : Phase<Real>{body.r, body.v};
    const Real mu = hybrid ? s.bodies[0].gm + body.gm : body.mu;
    const Real radial = dot(orbit.r, orbit.v) * s.constants().dt;
    Real& last_radial = s.details[i].reviewed_radial;
    const Real rate = max(fastest_orbital_rate(orbit, mu, radial, last_radial, review.window),
                          hybrid ? Real(0.0) : sqrt(around.moon_rate2));
    last_radial = select(review.lanes, radial, last_radial);
    const Real passages = s.header->flags.kick_spacing * rate * (1 / (2 * pi));
    Real severity = passages / longest_step(kicked);
    if (!straight && !hybrid && s.program.effect_count == 0)
      severity = min(severity, harm_of_long_step(s, i, review, passages));
    step.note_peak(here, severity);
  });
  step = step.shared(s);
  order = order.shared(s);
  s.once([&] {
    Severities<Real>& severity = s.header->flags.severity;
    severity.step = step.after(severity.step);
    severity.order = order.after(severity.order);
  });
}

}  // namespace orbitsweep::kernels
