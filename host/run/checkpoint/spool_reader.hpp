#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "host/run/checkpoint/spool.hpp"

namespace orbitsweep {

/// For going through a spool's slots in order. It reads ahead, since a read for each short system is slow.
class SpoolReader {
 public:
  /// Few enough to stay in the processor's cache.
  static constexpr std::size_t piece_words = std::size_t{1} << 14U;

  explicit SpoolReader(const Spool& spool) : spool_(spool) {}

  /// They last until the next call.
  std::span<const double> read(std::uint64_t offset, std::size_t words) {
    if (offset < start_ || offset + words > start_ + piece_.size()) {
      start_ = offset;
      piece_.resize(std::max({words, piece_words, piece_.size()}));
      spool_.read(start_, piece_);
    }
    return std::span(piece_).subspan(offset - start_, words);
  }

 private:
  const Spool& spool_;
  std::uint64_t start_ = 0;
  std::vector<double> piece_;
};

}  // namespace orbitsweep
