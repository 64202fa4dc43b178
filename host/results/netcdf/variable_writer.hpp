#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "host/results/netcdf/netcdf_file.hpp"
#include "host/results/netcdf/stored_chunks.hpp"

namespace orbitsweep {

/// Fills a variable of numbers from its first value to its last, a whole chunk at a time. That is several
/// times faster than NetcdfFile::write. No dimension of the variable may be a growing one.
class VariableWriter {
 public:
  /// It must not outlive the file's closing.
  VariableWriter(NetcdfFile& file, std::string variable);

  /// The next values: `runs` runs of `width`, whose starts lie `stride` apart.
  void append(const double* values, std::size_t width, std::size_t runs = 1, std::size_t stride = 0) {
    if (width * runs >= wanted_ - held_) {
      append_past_chunk(values, width, runs, stride);
      return;
    }
    double* to = chunk_.data() + held_;
    held_ += width * runs;
    for (std::size_t run = 0; run < runs; ++run) {
      for (std::size_t place = 0; place < width; ++place) {
        *to++ = values[run * stride + place];
      }
    }
  }

 private:
  void append_past_chunk(const double* values, std::size_t width, std::size_t runs, std::size_t stride);
  void begin_chunk();
  void end_chunk();
  [[nodiscard]] bool store_with_checksum();
  [[nodiscard]] bool store_as_before();

  /// Has room for a checksum after the values.
  std::vector<double> chunk_;
  /// How many values the chunk has so far, and how many it takes, which is fewer at the variable's edge.
  std::size_t held_ = 0;
  std::size_t wanted_ = 0;

  NetcdfFile* file_;
  std::string variable_;
  NetcdfFile::Storage storage_;
  bool holds_doubles_;
  NetcdfFile::Extents shape_;
  NetcdfFile::Extents start_;
  NetcdfFile::Extents count_;
  std::unique_ptr<netcdf::StoredChunks> stored_;

  /// The last chunk that HDF5 compressed: its values, its place, and its bytes once they have been needed.
  struct Compressed {
    std::vector<double> values;
    NetcdfFile::Extents start;
    std::vector<std::byte> bytes;
  } last_;
};

}  // namespace orbitsweep
