#include "host/results/netcdf/file_checksum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <mutex>
#include <set>
#include <tuple>
#include <vector>

#include "host/results/files/raw_file.hpp"
#include "host/results/netcdf/checksums.hpp"
#include "orbitsweep/errors.hpp"

namespace orbitsweep {
namespace {

struct FileChecksum {
  std::uint64_t length = 0;
  std::uint64_t crc = 0;
  /// "ORBSWSUM"
  std::uint64_t mark = 0x4d5553575342524f;
};

std::uint64_t crc_of_start(std::ifstream& file, std::uint64_t length) {
  std::vector<char> piece(std::min<std::uint64_t>(length, 1U << 18U));
  std::uint32_t crc = 0;
  for (file.seekg(0); length > 0 && file; length -= file.gcount()) {
    file.read(piece.data(), static_cast<std::streamsize>(std::min<std::uint64_t>(length, piece.size())));
    crc = extend_crc32(crc, std::as_bytes(std::span(piece).first(file.gcount())));
  }
  return crc;
}

}  // namespace

void append_checksum(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  const std::uint64_t length = std::filesystem::file_size(path);
  const FileChecksum checksum = {length, crc_of_start(file, length)};
  if (!file) {
    throw std::runtime_error(fmt::format("{}: cannot read back what was written", path.string()));
  }
  RawFile(path).write(length, std::as_bytes(std::span(&checksum, 1)));
}

void verify_checksum(const std::filesystem::path& path) {
  const std::uint64_t size = std::filesystem::file_size(path);
  std::ifstream file(path, std::ios::binary);
  FileChecksum stored;
  if (!file.seekg(-static_cast<std::streamoff>(sizeof stored), std::ios::end) ||
      !file.read(reinterpret_cast<char*>(&stored), sizeof stored) || stored.mark != FileChecksum().mark) {
    return;
  }
  // A command may open its result several times, and a large one is worth reading through only once.
  constexpr std::uint64_t large = 1U << 24U;
  static std::mutex mutex;
  static std::set<std::tuple<std::filesystem::path, std::filesystem::file_time_type, std::uint64_t>> verified;
  const std::tuple version = {std::filesystem::absolute(path), std::filesystem::last_write_time(path),
                              stored.crc};
  const std::scoped_lock lock(mutex);
  if (verified.contains(version)) {
    return;
  }
  if (stored.length != size - sizeof stored || stored.crc != crc_of_start(file, stored.length)) {
    throw InputError(
        fmt::format("{} is damaged: its contents do not match its checksum. Copy it again from its source, "
                    "or run the study again",
                    path.string()));
  }
  if (size >= large) {
    verified.insert(version);
  }
}

}  // namespace orbitsweep
