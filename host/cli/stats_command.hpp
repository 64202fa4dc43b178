#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace orbitsweep::cli {

struct StatsOptions {
  /// Empty for those that sum up the kind of result.
  std::vector<std::string> variables;
  std::vector<double> quantiles = {0, 0.1, 0.5, 0.9, 1};
  bool json = false;
};

void stats_command(const std::filesystem::path& result, const StatsOptions& options);

}  // namespace orbitsweep::cli
