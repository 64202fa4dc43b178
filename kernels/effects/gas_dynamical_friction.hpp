#pragma once

#include "kernels/effects/circling_gas.hpp"

namespace orbitsweep::kernels {

struct GasDynamicalFriction {
  enum Word : std::uint8_t { density, density_power, sound_speed, sound_power, cutoff, aspect_ratio, drag };

  static constexpr std::array parameters = {
      Parameter{.name = "gas_df_rhog",
                .owner = Owner::effect,
                .dimension = {.length = -3, .mass = 1},
                .range = Range::non_negative,
                .need = Need::required,
                .meaning = "density in the midplane at R = 1"},
      Parameter{.name = "gas_df_alpha_rhog", .owner = Owner::effect, .meaning = "power of R in the density"},
      Parameter{.name = "gas_df_cs",
                .owner = Owner::effect,
                .dimension = {.length = 1, .time = -1},
                .range = Range::positive,
                .need = Need::required,
                .meaning = "sound speed at R = 1"},
      Parameter{
          .name = "gas_df_alpha_cs", .owner = Owner::effect, .meaning = "power of R in the sound speed"},
      Parameter{.name = "gas_df_xmin",
                .owner = Owner::effect,
                .range = Range::logarithmic,
                .need = Need::required,
                .meaning = "below 1; the Coulomb logarithm is ln(1 / xmin)"},
      Parameter{.name = "gas_df_hr",
                .owner = Owner::effect,
                .range = Range::positive,
                .need = Need::required,
                .meaning = "aspect ratio H / R"},
      Parameter{.name = "gas_df_Qd",
                .owner = Owner::effect,
                .range = Range::non_negative,
                .meaning = "coefficient of the drag on a body's `radius`"}};

  static const char* fault(const GivenBody& body) {
    return body.values[cutoff] < 1 ? nullptr : "gas_df_xmin must be below 1";
  }

  static constexpr EffectDescription description = {
      .type = "gas_dynamical_friction",
      .summary = "The pull of the wake that a body raises in a gas disc in the xy plane, and the gas's drag.",
      .citation = "Ostriker 1999; Generozov & Perets 2023",
      .validity = "A thin disc: H / R below 0.3. There is no gas beyond 10 scale heights.",
      .kind = EffectKind::external_force,
      .scope = Scope::massive_planets,
      .depends_on_velocity = true,
      .takes_source = true,
      .parameters = parameters,
      .fault = fault};

  /// F / X^3 at the Mach number X, which stays finite for a body at rest in the gas.
  template <class Real>
  KERNEL_INLINE static Real wake(const Real& mach, const Real& coulomb_logarithm) {
    const Real square = mach * mach;
    const Real inverse_cube = 1.0 / (square * mach);
    const Real supersonic = coulomb_logarithm * inverse_cube;
    const auto slow = mach < 1.0;
    if (!any(slow)) return supersonic;
    // artanh X - X loses its digits for a small X.
    Real subsonic = polynomial(square, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15,
                               1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23, 1.0 / 25, 1.0 / 27);
    const auto near_sound = slow && mach > 0.25;
    if (any(near_sound)) {
      const Real artanh = 0.5 * log<Real>((1.0 + mach) / (1.0 - mach));
      subsonic = select(near_sound, (artanh - mach) * inverse_cube, subsonic);
    }
    return select(slow, min(subsonic, supersonic), supersonic);
  }

  template <class Real>
  KERNEL_INLINE static Vec3<Real> acceleration(const Orbiter<Real>& body) {
    const Values<Real>& p = body.values;
    const CirclingGas<Real> gas(body, p[aspect_ratio] * p[aspect_ratio]);
    const Real log_radius = -log<Real>(gas.inverse_radius);
    const Real height = body.r.z * gas.inverse_radius / p[aspect_ratio];
    const Real rho = p[density] * exp<Real>(fms(p[density_power], log_radius, 0.5 * height * height));
    const Real slowness = exp<Real>(-p[sound_power] * log_radius) / p[sound_speed];
    const Real speed = norm(gas.headwind);
    const Real pull = 4.0 * body.G * body.G * body.m * (slowness * slowness * slowness) *
                      wake(speed * slowness, -p[cutoff]);
    const Real rate = pi * rho * (pull + body.radius * body.radius * p[drag] * speed / body.m);
    return select(abs(height) < 10.0 && body.m > 0.0, -rate * gas.headwind, zero_vector<Real>());
  }

  template <class Real>
  KERNEL_INLINE static Real range_used(const Orbiter<Real>& body) {
    return body.values[aspect_ratio] * (1 / 0.3);
  }
};

}  // namespace orbitsweep::kernels
