#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "host/results/raw_file.hpp"
#include "host/run/slots.hpp"

namespace orbitsweep {

/// The file that records go to as they are made. Unlike a NetCDF file, it survives being cut off mid-write.
class Spool {
 public:
  Spool(const std::filesystem::path& path, const Slots& slots) : file_(path), slots_(slots) {}

  [[nodiscard]] const Slots& slots() const { return slots_; }
  [[nodiscard]] const RawFile& file() const { return file_; }

  void write(std::uint64_t offset, std::span<const double> words) const {
    file_.write(offset * sizeof(double), std::as_bytes(words));
  }
  void read(std::uint64_t offset, std::span<double> words) const {
    file_.read(offset * sizeof(double), std::as_writable_bytes(words));
  }
  [[nodiscard]] std::vector<double> tail(std::uint64_t system) const;
  /// Whether the rows that the ticket counts are there, unchanged.
  [[nodiscard]] bool holds_rows(const Ticket& ticket) const;

 private:
  RawFile file_;
  const Slots& slots_;
};

}  // namespace orbitsweep
