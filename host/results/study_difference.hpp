// Names what has changed between two runs' studies. Comments, spacing and the order of keys do not count.
#pragma once

#include <string>

#include "host/results/header.hpp"

namespace orbitsweep {

/// As in "integrator.dt was 0.1 and is now 0.2". Empty if they give the same result.
std::string describe_difference(const ResultHeader& before, const ResultHeader& now);

/// The same, but for `t_end` and the times of the outputs.
std::string describe_difference_but_times(const ResultHeader& before, const ResultHeader& now);

}  // namespace orbitsweep
