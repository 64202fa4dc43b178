#include "host/run/checkpoint/state_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "host/engine/groups/grouped_state.hpp"
#include "host/engine/system/saved_fields.hpp"
#include "host/engine/system/state_upgrade.hpp"
#include "host/run/checkpoint/checkpoint.hpp"

namespace orbitsweep {
namespace {

/// A whole number that a double holds exactly. It is above the engine's own version numbers.
double tag_of(const std::string& fields) {
  return static_cast<double>(checksum(std::as_bytes(std::span(fields))) >> 16U) + 1000;
}

/// Whether the study uses anything whose last bits have changed since the formats without the round_off_mark.
bool has_new_round_off(const kernels::Program& program) {
  const auto has_changed = [](const kernels::EffectSlot& slot) {
    const kernels::EffectDescription& effect = effect_catalogue()[slot.type];
    const auto edge = std::ranges::find(effect.parameters, "ide_position", &kernels::Parameter::name);
    return effect.type == std::string_view("lense_thirring") ||
           (edge != effect.parameters.end() &&
            kernels::has_bit(slot.given, static_cast<int>(edge - effect.parameters.begin())));
  };
  const bool has_kepler_steps = !program.adaptive && program.scheme.drift != kernels::Operator::drift;
  const bool loses_massless = program.loses_bodies && program.source_count < program.body_count - 1;
  return has_kepler_steps || loses_massless ||
         std::ranges::any_of(std::span(program.effects, program.effect_count), has_changed);
}

}  // namespace

void warn_of_new_round_off(const Plan& plan, const std::vector<std::string>& stored, Monitor& monitor) {
  const auto is_marked = [](const std::string& format) {
    return format.find(round_off_mark) != std::string::npos;
  };
  if (std::ranges::any_of(stored, is_marked) || !has_new_round_off(plan.program())) return;
  monitor.warn(
      "an earlier release began this run. This one is as accurate, but rounds differently, so the rest of "
      "the run "
      "will not match that release bit for bit, and chaotic systems may end differently");
}

std::string state_format(const Plan& plan) {
  const std::string fields = list_state_fields(plan);
  return fmt::format("{} {}", tag_of(fields), fields);
}

StateFormats::StateFormats(const Plan& plan, const std::vector<std::string>& known)
    : plan_(plan), known_(known), own_tag_(tag_of(list_state_fields(plan))) {}

std::vector<double> StateFormats::for_file(std::vector<double> state) const {
  if (!state.empty()) {
    state.front() = state.front() == grouped_state_mark ? -own_tag_ : own_tag_;
  }
  return state;
}

std::vector<double> StateFormats::for_engine(std::vector<double> state) const {
  // The engine itself knows the states of format version 1, which have no list.
  if (state.empty() || state.front() == 1) {
    return state;
  }
  const double tag = std::abs(state.front());
  state.front() = state.front() < 0 ? grouped_state_mark : state_version;
  if (tag == own_tag_) {
    return state;
  }
  const std::string start = fmt::format("{} ", tag);
  for (const std::string& format : known_) {
    if (format.starts_with(start)) {
      return StateUpgrade(plan_, std::string_view(format).substr(start.size()))(state);
    }
  }
  throw std::runtime_error(
      "a saved system's state is damaged, or the result has lost its attribute restart_formats, which says "
      "how to read it");
}

}  // namespace orbitsweep
