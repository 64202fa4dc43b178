#pragma once

#include "kernels/effects/effect.hpp"

namespace orbitsweep::kernels {

struct CentralForce {
  enum Word : std::uint8_t { amplitude, exponent };

  static constexpr std::array parameters = {
      Parameter{.name = "Acentral",
                .owner = Owner::body,
                .dimension = {.varies = true},
                .need = Need::enabling,
                .meaning = "outward acceleration at a distance of 1"},
      Parameter{
          .name = "gammacentral", .owner = Owner::body, .need = Need::required, .meaning = "power of r"}};
  static constexpr EffectDescription description = {
      .type = "central_force",
      .summary = "An acceleration Acentral r^gammacentral away from a body, on every other body.",
      .citation = "Tamayo, Rein, Shi & Hernandez 2020",
      .validity = "Any power. The source must have mass, since it takes the reaction.",
      .kind = EffectKind::pair_force,
      .conservative = true,
      .parameters = parameters};

  template <class Real>
  KERNEL_INLINE static Vec3<Real> acceleration(const Pair<Real>& pair) {
    const Values<Real>& p = pair.values;
    return p[amplitude] * exp<Real>(0.5 * (p[exponent] - 1.0) * log<Real>(norm2(pair.r))) * pair.r;
  }

  template <class Real>
  KERNEL_INLINE static Real potential(const Pair<Real>& pair) {
    const Real log_r = 0.5 * log<Real>(norm2(pair.r));
    const Real power = pair.values[exponent] + 1.0;
    return -pair.values[amplitude] * select(power == 0.0, log_r, exp<Real>(power * log_r) / power);
  }
};

}  // namespace orbitsweep::kernels
