// Where the energy went: each effect's work and torque, and the e-folding times of the orbits.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "orbitsweep/run.hpp"
#include "orbitsweep/statistics.hpp"

namespace orbitsweep {

/// Delivered from the start to each system's end.
struct EffectBudget {
  std::string effect;
  Spread work;
  Spread torque_x;
  Spread torque_y;
  Spread torque_z;
};

/// Negative for decay.
struct EFoldingTime {
  std::string body;
  /// `a`, `e`, `inc`, or `p` for the semi-latus rectum.
  std::string element;
  Spread measured;
  /// NaN if no effect is given that timescale.
  Spread asked;
};

struct Budget {
  std::string time_unit;
  std::string work_unit;
  std::string torque_unit;
  std::vector<EffectBudget> effects;
  Spread energy_change;
  /// The part of the change that the effects do not account for.
  Spread energy_closure;
  Spread angular_momentum_closure;
  std::vector<EFoldingTime> e_folding_times;
};

struct DissipationSummary {
  RunSummary run;
  Budget budget;
};

/// Runs the study as `run` does, on the same trajectories, and adds the budget to the result file, by
/// default STUDY-dissipation.nc.
DissipationSummary dissipation(const StudySource& study, const RunOptions& options = {});

Budget read_budget(const std::filesystem::path& result);

}  // namespace orbitsweep
