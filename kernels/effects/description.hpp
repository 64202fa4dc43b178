// How an effect describes itself. Checking, unit conversion and the reference page all read this.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

#include "kernels/effects/choices.hpp"
#include "kernels/effects/dimension.hpp"
#include "kernels/effects/state.hpp"

namespace orbitsweep::kernels {

/// Where a parameter stands in a study. A planet is any body but the primary.
enum class Owner : std::uint8_t { effect, body, planet };

enum class Need : std::uint8_t {
  optional,
  /// Giving it switches the effect on for that body.
  enabling,
  /// Must be given wherever the effect is on.
  required,
};

enum class Range : std::uint8_t {
  finite,
  positive,
  non_negative,
  /// From 0 to 1.
  fraction,
  /// Anything but 0; infinite is off. Kernels are handed its reciprocal.
  timescale,
  /// Three numbers, not all 0, by default [0, 0, 1]. Kernels are handed the unit vector.
  direction,
  /// -1, 0 or 1.
  sign,
  /// The name of another body. Kernels are handed its index plus 1, or 0 if none is named.
  body,
  /// Three numbers, by default 0.
  vector,
  /// Positive. Kernels are handed its natural logarithm.
  logarithmic,
};

inline constexpr double never = std::numeric_limits<double>::infinity();

struct Parameter {
  std::string_view name;
  Owner owner = Owner::planet;
  Dimension dimension = {};
  Range range = Range::finite;
  Need need = Need::optional;
  double fallback = 0;
  std::string_view meaning;
  /// A parameter that must be given whenever this one is.
  std::string_view together_with = {};
  /// Giving it makes the force depend on velocity, and dissipate.
  bool dissipates = false;
  /// For a direction: 0, 1 or 2 if it points along x, y or z by default.
  int fallback_axis = 2;
  /// The default in metres, seconds and kilograms, for a study that names its units.
  double si_fallback = 0;
  /// The default in words, where `fallback` only marks that none was given.
  std::string_view fallback_text = {};

  [[nodiscard]] constexpr int words() const {
    return range == Range::direction || range == Range::vector ? 3 : 1;
  }
};

enum class EffectKind : std::uint8_t {
  /// Measured from the centre of mass that the `coordinates` key picks, which takes the reaction.
  reference_force,
  /// Between a source and each other body, equal and opposite.
  pair_force,
  /// With no reaction.
  external_force,
  /// Couples all the bodies in a way of its own.
  system_force,
  /// Changes masses or orbits directly.
  state_operator,
  /// Changes nothing but its own state.
  observer,
};

/// The bodies that an effect is on for.
enum class Scope : std::uint8_t {
  /// Those that give an enabling parameter.
  enabled_bodies,
  planets,
  massive_planets,
  planets_with_radius,
};

/// What an effect does with the bodies' spins.
enum class SpinUse : std::uint8_t {
  none,
  /// A body's spin takes the place of its `spin_axis`.
  follows_axis,
  /// Some primary must have a spin and a moment of inertia.
  needs_momentum,
  /// Each body that it is on for needs a spin, which the torque on it turns.
  turns,
};

/// One body of one system as the study gives it, for an effect's own checks.
struct GivenBody {
  /// In the order of the effect's table.
  const double* values;
  double radius;
  bool runs_backward;
};

struct EffectDescription {
  std::string_view type;
  std::string_view summary;
  std::string_view citation;
  std::string_view validity;
  EffectKind kind = EffectKind::reference_force;
  Scope scope = Scope::enabled_bodies;
  bool depends_on_velocity = false;
  /// It supplies a potential or Hamiltonian to the energy.
  bool conservative = false;
  bool needs_light_speed = false;
  /// Each body that it is on for must have a radius and a mass.
  bool needs_radius = false;
  /// Takes the key `coordinates`.
  bool takes_coordinates = false;
  /// Takes the key `source`, a body's name.
  bool takes_source = false;
  /// Draws random numbers, so its result depends on the system's index and the step size.
  bool random = false;
  /// Empty for `formula`, whose parameters the study names.
  std::span<const Parameter> parameters = {};
  SpinUse spin = SpinUse::none;
  /// Of a reference force, unless the study picks others.
  Coordinates coordinates = Coordinates::jacobi;
  /// Says why the effect cannot act on a body, or returns null.
  const char* (*fault)(const GivenBody&) = nullptr;
  std::span<const StateVariable> state = {};
};

}  // namespace orbitsweep::kernels
