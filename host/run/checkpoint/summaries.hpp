#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "host/run/checkpoint/spool.hpp"

namespace orbitsweep {

/// The lists of the finished system that has this tail. Throws std::runtime_error if the tail or the lists
/// are missing or damaged.
std::vector<double> finished_lists(const Spool& spool, std::uint64_t system, std::span<const double> tail);

/// Reads the summaries of finished systems, one after another. Throws as finished_lists() does.
void read_summaries(const Spool& spool, SystemRange systems, std::vector<double>& summaries);

}  // namespace orbitsweep
