// The effects that a study may list.
#pragma once

#include <string>
#include <vector>

namespace orbitsweep {

struct ParameterInfo {
  std::string name;
  /// `effect`, `body`, or `planet` for any body but the primary.
  std::string owner;
  /// As in "length^2/time".
  std::string dimension;
  /// The default, or "required".
  std::string fallback;
  std::string range;
  std::string meaning;
};

struct EffectInfo {
  std::string type;
  std::string summary;
  std::string citation;
  std::string validity;
  /// `reference_force`, `pair_force`, `external_force`, `system_force`, `state_operator` or `observer`.
  std::string kind;
  bool conservative = false;
  bool depends_on_velocity = false;
  bool random = false;
  bool needs_light_speed = false;
  /// Whether it takes the keys `coordinates` and `source`.
  bool takes_coordinates = false;
  bool takes_source = false;
  /// Sentences on how it acts, on which bodies, and what it needs.
  std::vector<std::string> notes;
  std::vector<ParameterInfo> parameters;
};

/// A user's own compiled effects included.
std::vector<EffectInfo> effects();

}  // namespace orbitsweep
