#pragma once

#include <cstdint>
#include <vector>

#include "host/study/study.hpp"

namespace orbitsweep {

/// Between them they use every integrator, built-in effect and stop. They are short, for the simulator.
std::vector<Study> selftest_studies(std::uint64_t systems);

/// A star and two planets under `wh`.
Study speed_study(std::uint64_t systems, std::uint64_t steps);

}  // namespace orbitsweep
