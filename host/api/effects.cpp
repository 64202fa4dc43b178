#include "orbitsweep/effects.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cstdlib>

#include "host/engine/compile/catalogue.hpp"

namespace orbitsweep {
namespace {

using kernels::EffectDescription;
using kernels::EffectKind;
using kernels::Need;
using kernels::Parameter;
using kernels::Range;

/// Each of these is in the order of its enumeration.
constexpr std::array owners = {"effect", "body", "planet"};
constexpr std::array ranges = {
    "finite",     "above 0",       "0 or more", "0 to 1", "not 0", "3 numbers, not all 0",
    "-1, 0 or 1", "a body's name", "3 numbers", "above 0"};
constexpr std::array kind_names = {"reference_force", "pair_force",     "external_force",
                                   "system_force",    "state_operator", "observer"};
constexpr std::array kinds = {
    "A force measured from a centre of mass, which takes the reaction.",
    "A force between a source and each other body, equal and opposite.",
    "A force with no reaction.",
    "A force that couples all the bodies.",
    "An operator, which changes masses or orbits directly.",
    "A measure, which changes no trajectory.",
};

template <std::size_t Size, class Enumeration>
const char* text_of(const std::array<const char*, Size>& texts, Enumeration value) {
  return texts.at(static_cast<std::size_t>(value));
}

std::string describe(const kernels::Dimension& dimension) {
  if (dimension.varies) {
    return "varies";
  }
  std::vector<std::string> above;
  std::string below;
  for (const auto& [name, power] : {std::pair{"mass", dimension.mass}, std::pair{"length", dimension.length},
                                    std::pair{"angle", dimension.angle}, std::pair{"time", dimension.time}}) {
    const std::string factor = std::abs(power) == 1 ? name : fmt::format("{}^{}", name, std::abs(power));
    if (power > 0) {
      above.push_back(factor);
    } else if (power < 0) {
      below += "/" + factor;
    }
  }
  return (above.empty() ? "1" : fmt::format("{}", fmt::join(above, " "))) + below;
}

std::string describe_fallback(const Parameter& parameter) {
  if (parameter.need == Need::required) {
    return "required";
  }
  if (parameter.range == Range::direction) {
    return text_of(std::array{"[1, 0, 0]", "[0, 1, 0]", "[0, 0, 1]"}, parameter.fallback_axis);
  }
  if (!parameter.fallback_text.empty()) {
    return std::string(parameter.fallback_text);
  }
  const bool is_off = parameter.need == Need::enabling || parameter.fallback == kernels::never ||
                      !parameter.together_with.empty();
  return is_off ? "off" : fmt::format("{}", parameter.fallback);
}

std::string describe_scope(const EffectDescription& effect) {
  std::vector<std::string> enabling;
  for (const Parameter& parameter : effect.parameters) {
    if (parameter.need == Need::enabling) {
      enabling.push_back(fmt::format("`{}`", parameter.name));
    }
  }
  if (effect.scope == kernels::Scope::enabled_bodies && !enabling.empty()) {
    return fmt::format("It is on for each body that gives {}.", fmt::join(enabling, " or "));
  }
  if (effect.scope == kernels::Scope::planets_with_radius) {
    return "It is on for every planet with a `radius`.";
  }
  return effect.scope == kernels::Scope::massive_planets ? "It is on for every planet with mass."
                                                         : "It is on for every planet.";
}

std::vector<std::string> notes_on(const EffectDescription& effect) {
  std::vector<std::string> notes = {text_of(kinds, effect.kind), describe_scope(effect)};
  const bool is_force = effect.kind != EffectKind::state_operator;
  for (const auto& [holds, note] : std::initializer_list<std::pair<bool, const char*>>{
           {is_force && effect.depends_on_velocity, "It depends on velocity."},
           {effect.conservative && effect.kind != EffectKind::observer,
            "Its potential or Hamiltonian is part of the energy."},
           {effect.needs_light_speed, "It needs named units, or `units.c`."},
           {effect.needs_radius, "Each such body needs a mass and a `radius`."},
           {effect.spin == kernels::SpinUse::turns, "Each such body needs a [spin](spins.md)."},
           {effect.spin == kernels::SpinUse::follows_axis,
            "The axis of a body with a [spin](spins.md) is that spin."},
           {effect.takes_coordinates,
            "`coordinates` may be `jacobi` (the default), `barycentric` or `primary`."},
           {effect.takes_source, "`source` names a body, by default the primary."},
           {effect.random,
            "Its random numbers depend on `sweep.seed`, the system's number and the step size."},
       }) {
    if (holds) {
      notes.emplace_back(note);
    }
  }
  for (const kernels::StateVariable& state : effect.state) {
    if (state.stored != kernels::Stored::no) {
      notes.push_back(fmt::format("Results hold `{}`, the {}.", state.name, state.meaning));
    }
  }
  return notes;
}

ParameterInfo describe(const Parameter& parameter) {
  std::string meaning(parameter.meaning);
  if (!parameter.together_with.empty()) {
    meaning += fmt::format(" (needs `{}`)", parameter.together_with);
  }
  return {std::string(parameter.name),  text_of(owners, parameter.owner), describe(parameter.dimension),
          describe_fallback(parameter), text_of(ranges, parameter.range), meaning};
}

}  // namespace

std::vector<EffectInfo> effects() {
  std::vector<EffectInfo> all;
  for (const EffectDescription& effect : effect_catalogue()) {
    EffectInfo info = {.type = std::string(effect.type),
                       .summary = std::string(effect.summary),
                       .citation = std::string(effect.citation),
                       .validity = std::string(effect.validity),
                       .kind = text_of(kind_names, effect.kind),
                       .conservative = effect.conservative,
                       .depends_on_velocity = effect.depends_on_velocity,
                       .random = effect.random,
                       .needs_light_speed = effect.needs_light_speed,
                       .takes_coordinates = effect.takes_coordinates,
                       .takes_source = effect.takes_source,
                       .notes = notes_on(effect),
                       .parameters = {}};
    for (const Parameter& parameter : effect.parameters) {
      info.parameters.push_back(describe(parameter));
    }
    all.push_back(std::move(info));
  }
  return all;
}

}  // namespace orbitsweep
