// Which variables of a result are worth compressing. Deflate saves little of ordinary orbits, and takes ten
// times as long as writing them, so most are not.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "host/results/result_schema.hpp"

namespace orbitsweep {

/// One of a few systems that stand for all.
struct SampledSystem {
  /// Some of its rows. Every sampled system has those of the same snapshots.
  std::vector<double> rows;
  std::vector<double> summary;
};

/// Up to `most` numbers below `count`, the first and the last among them. They are unevenly spaced, so that
/// they do not fall in step with a grid.
std::set<std::uint64_t> spread_over(std::uint64_t count, std::uint64_t most);

/// The names of the fields that are the same in all systems, and of those that are mostly missing if the run
/// took so many steps that compressing adds little to its time.
std::set<std::string> fields_to_compress(const ResultSchema& schema, std::uint64_t systems,
                                         const std::vector<SampledSystem>& sample);

}  // namespace orbitsweep
