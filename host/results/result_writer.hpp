// A run keeps each system's numbers together, and a result file keeps each variable's. This turns one into
// the other.
#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "host/results/netcdf/netcdf_file.hpp"
#include "host/results/netcdf/variable_writer.hpp"
#include "host/results/result_schema.hpp"

namespace orbitsweep {

/// Adds the schema's variables to a file that has its header, and fills them.
class ResultWriter {
 public:
  /// `times` is empty if the systems do not share theirs. `compressed` names fields.
  ResultWriter(NetcdfFile& file, const ResultSchema& schema, std::span<const double> times,
               const std::set<std::string>& compressed);

  /// The first system's rows, then the second's, and so on, any number at a time.
  void write_rows(std::span<const double> rows);
  /// Once for each system, in order.
  void write_summary(std::span<const double> summary);
  /// In rising order of `system`, which is its number in the whole ensemble. Call finish() after the last.
  void write_lists(std::uint64_t system, std::span<const double> lists);
  void finish();

 private:
  /// The entries of one list that are waiting to be written.
  struct PendingEntries {
    std::size_t written = 0;
    std::vector<double> systems;
    std::vector<double> entries;
  };

  void flush_list(std::size_t list);

  NetcdfFile& file_;
  const ResultSchema& schema_;
  std::vector<PendingEntries> pending_;
  /// One for each field.
  std::vector<VariableWriter> row_writers_;
  std::vector<VariableWriter> summary_writers_;
};

}  // namespace orbitsweep
