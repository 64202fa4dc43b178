// A variable's chunks as they lie in the file, past HDF5's cache and filters. netCDF has no calls for that.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace orbitsweep::netcdf {

/// Where this cannot be done, as with an old HDF5, every call fails, and the caller must go through netCDF.
/// A chunk is named by the place of its first value.
class StoredChunks {
 public:
  /// netCDF must have the file open for writing, and must have stored the variable's definition.
  StoredChunks(const std::filesystem::path& path, const std::string& variable);
  StoredChunks(const StoredChunks&) = delete;
  StoredChunks& operator=(const StoredChunks&) = delete;
  ~StoredChunks();

  /// Empty if it fails.
  [[nodiscard]] std::vector<std::byte> read(std::span<const std::size_t> start) const;
  /// `bytes` must be what the variable's filters would have made. False if it fails.
  [[nodiscard]] bool write(std::span<const std::size_t> start, std::span<const std::byte> bytes) const;

 private:
  std::int64_t dataset_ = -1;
};

}  // namespace orbitsweep::netcdf
