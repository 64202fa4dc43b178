// Reading result files. A file that is missing or is no result throws InputError.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <limits>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "orbitsweep/data/flags.hpp"
#include "orbitsweep/errors.hpp"
#include "orbitsweep/options.hpp"

namespace orbitsweep {

struct ResultInfo {
  /// `run`, `dissipation` or `convergence`.
  std::string kind;
  int format_version = 0;
  std::string program_version;
  std::string name;
  /// The whole study as JSON, with the settings applied.
  std::string study;
  Shard shard;
  /// In this file.
  std::uint64_t systems = 0;
  std::uint64_t snapshots = 0;
  std::vector<std::string> bodies;
  std::vector<std::string> swept_paths;
};

struct VariableInfo {
  std::string name;
  std::vector<std::string> dimensions;
  std::vector<std::size_t> shape;
  std::string units;
  std::string long_name;
};

class Result {
 public:
  static constexpr std::size_t all = std::numeric_limits<std::size_t>::max();

  explicit Result(const std::filesystem::path& file);

  [[nodiscard]] const ResultInfo& info() const;
  /// Those that hold numbers.
  [[nodiscard]] std::vector<VariableInfo> variables() const;
  /// Up to `count` rows of a variable or a swept path, from row `first` of its first dimension, which for
  /// most is `system`. The last dimension changes fastest. Missing values are NaN.
  [[nodiscard]] std::vector<double> read(const std::string& variable, std::size_t first = 0,
                                         std::size_t count = all) const;
  /// Each system's status by name.
  [[nodiscard]] std::vector<std::string> statuses(std::size_t first = 0, std::size_t count = all) const;
  /// Each system's flags as the summary table has them: joined by `+`, empty, or `unchecked`.
  [[nodiscard]] std::vector<std::string> flags(std::size_t first = 0, std::size_t count = all) const;
  /// A result of `converge` has flags for each step size, and so no counts here.
  [[nodiscard]] FlagCounts flag_counts() const;
  /// The warnings that the run gave for its flags.
  [[nodiscard]] std::vector<std::string> flag_warnings() const;

 private:
  struct Contents;
  std::shared_ptr<const Contents> contents_;
};

/// netCDF-C is not thread-safe, so orbitsweep holds this lock during each call to it. A program that calls
/// netCDF-C itself, while another of its threads runs a study or reads a result, must hold it too.
std::recursive_mutex& netcdf_mutex();

/// Writes `final`, `series`, `summary`, `events`, `transits`, `angles`, `convergence` or `budget` as CSV.
void export_table(const std::filesystem::path& result, const std::string& table, std::ostream& out);

/// Joins all the shards of one study, given in any order.
void merge(const std::vector<std::filesystem::path>& shards, const std::filesystem::path& output,
           bool force = false);

}  // namespace orbitsweep
