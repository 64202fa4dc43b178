// Statistics over the systems of a result. They are exact, and their memory does not grow with the ensemble.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "orbitsweep/run.hpp"

namespace orbitsweep {

/// The 10th, 50th and 90th percentiles and the largest value. NaN if no system has a value.
struct Spread {
  double p10 = 0;
  double median = 0;
  double p90 = 0;
  double largest = 0;
};

/// One of a variable's dimensions other than `system`.
struct Axis {
  std::string name;
  /// Its coordinate as text, or else its places counted from 0.
  std::vector<std::string> labels;
};

/// A cell is a place on each of the axes; the last axis changes fastest.
struct Quantiles {
  std::string variable;
  std::string units;
  std::vector<Axis> axes;
  std::vector<double> probabilities;
  /// For each probability, a value for each cell.
  std::vector<double> values;
  /// For each cell, how many systems have a value there.
  std::vector<std::uint64_t> counts;
};

/// Leaves missing values out, and interpolates linearly between ranks. Throws InputError.
Quantiles quantiles(const std::filesystem::path& result, const std::string& variable,
                    const std::vector<double>& probabilities = {0, 0.1, 0.5, 0.9, 1});

/// Every status, `finished` first. For a result of `converge`, those of the reference runs.
std::vector<StatusCount> status_counts(const std::filesystem::path& result);

}  // namespace orbitsweep
