// What `--json` prints. Its keys are the names of the public structs' members.
#pragma once

#include <string>
#include <vector>

#include "orbitsweep/convergence.hpp"
#include "orbitsweep/dissipation.hpp"
#include "orbitsweep/statistics.hpp"

namespace orbitsweep::cli {

std::string json_text(const ConvergenceSummary& summary);
std::string json_text(const DissipationSummary& summary);
std::string json_text(const std::vector<StatusCount>& statuses, const std::vector<Quantiles>& variables);

}  // namespace orbitsweep::cli
