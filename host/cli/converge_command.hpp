#pragma once

#include "orbitsweep/convergence.hpp"

namespace orbitsweep::cli {

void converge_command(const StudySource& study, const RunOptions& options,
                      const ConvergenceOptions& convergence, bool json);

}  // namespace orbitsweep::cli
