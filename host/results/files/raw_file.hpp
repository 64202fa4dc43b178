#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>

namespace orbitsweep {

/// A file read and written at offsets, from any thread. A failure throws std::system_error.
class RawFile {
 public:
  /// Makes the file if it is absent.
  explicit RawFile(std::filesystem::path path);
  RawFile(RawFile&& other) noexcept;
  RawFile& operator=(RawFile&&) = delete;
  ~RawFile();

  void write(std::uint64_t offset, std::span<const std::byte> bytes) const;
  /// What lies past the end reads as zeros.
  void read(std::uint64_t offset, std::span<std::byte> bytes) const;
  /// Returns when all that was written has reached the disk.
  void sync() const;
  /// Sets what was written on its way to the disk, so that sync() has less to wait for.
  void start_sync() const;
  /// Takes disk space for the file to grow into, where the file system can.
  void reserve(std::uint64_t bytes) const;
  /// Gives back the space that the file has not grown into.
  void release_reserve() const;

  [[nodiscard]] std::uint64_t size() const;
  /// Less than size() if the file has holes.
  [[nodiscard]] std::uint64_t disk_bytes() const;
  /// False if someone else holds the lock, which ends with the file's closing or its holder's death.
  [[nodiscard]] bool try_lock() const;
  /// Takes the lock too. False on a file system that has no locks.
  [[nodiscard]] bool can_lock() const;
  /// Whether the path still leads to this file.
  [[nodiscard]] bool is_linked() const;

 private:
  [[noreturn]] void fail(const char* action) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// Makes the renames in a folder last through a loss of power.
void sync_folder(const std::filesystem::path& folder);

}  // namespace orbitsweep
