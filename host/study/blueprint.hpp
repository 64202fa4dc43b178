// A study as read: all that its systems are made from.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "host/engine/model.hpp"
#include "host/study/bodies.hpp"
#include "host/study/effects.hpp"
#include "host/study/numbers.hpp"
#include "host/study/schedule.hpp"
#include "host/study/sweep.hpp"

namespace orbitsweep::study {

struct Blueprint {
  std::string name;
  Numbers numbers = Numbers(Units());
  ElementFrame frame = ElementFrame::jacobi;
  std::vector<Body> bodies;
  std::vector<Effect> effects;
  Schedule schedule;
  bool has_outputs = false;
  Names variables;
  Sweep sweep;
  /// survey_systems() completes it.
  Model model;
  std::size_t snapshot_count = 0;
  Names warnings;
};

/// Checks all that does not depend on a single system's values.
Blueprint read_blueprint(const Node& study, const std::filesystem::path& folder);

/// Checks every system, and notes what holds for any of them: masses, radii, snapshots and warnings.
void survey_systems(Blueprint& blueprint);

}  // namespace orbitsweep::study
