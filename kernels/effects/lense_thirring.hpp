#pragma once

#include "kernels/effects/effect.hpp"

namespace orbitsweep::kernels {

struct LenseThirring {
  static constexpr EffectDescription description = {
      .type = "lense_thirring",
      .summary =
          "The dragging of each body's orbit by the angular momentum of its primary, `I` times its "
          "[spin](spins.md). It leaves the spin alone.",
      .citation = "Lense & Thirring 1918; Park et al. 2021",
      .validity = "Speeds below a fifth of c, and a force under a tenth of gravity.",
      .kind = EffectKind::pair_force,
      .scope = Scope::planets,
      .depends_on_velocity = true,
      .conservative = true,
      .needs_light_speed = true,
      .spin = SpinUse::needs_momentum};

  template <class Real>
  KERNEL_INLINE static Vec3<Real> acceleration(const Pair<Real>& pair) {
    const Vec3<Real>& spin = pair.spin->rate;
    const Real r2 = norm2(pair.r);
    const Real size = 2.0 * pair.G * pair.inverse_c * pair.inverse_c * pair.spin->inertia * pair.source_mass /
                      ((pair.source_mass + pair.target_mass) * (r2 * r2) * sqrt(r2));
    return size * cross(fnma(r2, spin, 3.0 * dot(spin, pair.r) * pair.r), pair.v);
  }

  /// The force is square to the velocity, and does no work.
  template <class Real>
  KERNEL_INLINE static Real potential(const Pair<Real>& /*pair*/) {
    return 0.0;
  }

  template <class Real>
  KERNEL_INLINE static Real range_used(const Pair<Real>& pair) {
    const Real over_gravity = norm(acceleration(pair)) * norm2(pair.r) / (pair.G * pair.source_mass);
    return select(over_gravity > 0.0, max(5.0 * norm(pair.v) * pair.inverse_c, 10.0 * over_gravity),
                  Real(0.0));
  }
};

}  // namespace orbitsweep::kernels
