#pragma once

#include "orbitsweep/run.hpp"

namespace orbitsweep::cli {

RunSummary dissipation_command(const StudySource& study, const RunOptions& options, bool json);

}  // namespace orbitsweep::cli
