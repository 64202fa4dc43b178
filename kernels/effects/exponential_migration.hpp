#pragma once

#include "kernels/effects/effect.hpp"

namespace orbitsweep::kernels {

struct ExponentialMigration {
  enum Word : std::uint8_t { timescale, first_a, last_a };

  static constexpr std::array parameters = {
      Parameter{.name = "em_tau_a",
                .dimension = dimensions::time,
                .range = Range::positive,
                .need = Need::enabling,
                .fallback = never,
                .meaning = "e-folding time of the distance still to go"},
      Parameter{.name = "em_aini",
                .dimension = dimensions::length,
                .range = Range::positive,
                .need = Need::required,
                .meaning = "a at t = 0"},
      Parameter{.name = "em_afin",
                .dimension = dimensions::length,
                .range = Range::positive,
                .need = Need::required,
                .meaning = "a at the end of the migration"}};
  static constexpr EffectDescription description = {
      .type = "exponential_migration",
      .summary = "A push along the orbit that takes a from em_aini towards em_afin, ever more slowly.",
      .citation = "Hahn & Malhotra 2005; Ali-Dib et al. 2021",
      .validity = "A timescale much longer than the orbit. Time counts from t = 0, not from t_start.",
      .kind = EffectKind::reference_force,
      .depends_on_velocity = true,
      .takes_coordinates = true,
      .parameters = parameters};

  template <class Real>
  KERNEL_INLINE static Vec3<Real> acceleration(const Orbiter<Real>& body) {
    const Values<Real>& p = body.values;
    const Real rate = 1.0 / p[timescale];
    const Real a_rate = (p[last_a] - p[first_a]) * rate * exp<Real>(-body.t * rate);
    return 0.5 * a_rate * body.inverse_a() * body.v;
  }
};

}  // namespace orbitsweep::kernels
