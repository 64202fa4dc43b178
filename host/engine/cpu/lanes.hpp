#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "kernels/cpu/kernel.hpp"
#include "kernels/record.hpp"

namespace orbitsweep {

/// The interleaved records that a CPU kernel works on.
class Lanes {
 public:
  explicit Lanes(const kernels::Program& program) : program_(&program) {}

  /// Whatever the lanes held is lost.
  void use(const kernels::CpuKernel& kernel) {
    kernel_ = &kernel;
    const std::size_t needed = static_cast<std::size_t>(program_->layout.words) * count() / line_words + 1;
    if (lines_.size() < needed) lines_.resize(needed);
  }

  [[nodiscard]] const kernels::CpuKernel* kernel() const { return kernel_; }
  [[nodiscard]] std::size_t count() const { return kernel_ == nullptr ? 0 : kernel_->lanes; }
  [[nodiscard]] double* data() { return reinterpret_cast<double*>(lines_.data()); }

  /// Writes the first words of a lane's record, or all of it.
  void load(std::size_t lane, std::span<const double> words) {
    copy(words.data(), 1, data() + lane, count(), words.size());
  }

  void unload(std::size_t lane, std::span<double> words) {
    copy(data() + lane, count(), words.data(), 1, words.size());
  }

  void copy_lane(std::size_t lane, Lanes& from, std::size_t from_lane) {
    copy(from.data() + from_lane, from.count(), data() + lane, count(), program_->layout.words);
  }

  [[nodiscard]] kernels::Header<double> header(std::size_t lane) {
    kernels::Header<double> header;
    unload(lane, {reinterpret_cast<double*>(&header), header_words});
    return header;
  }

  void set_header(std::size_t lane, const kernels::Header<double>& header) {
    load(lane, {reinterpret_cast<const double*>(&header), header_words});
  }

 private:
  static constexpr std::size_t header_words = kernels::words_of<kernels::Header>;
  static constexpr std::size_t line_words = 8;
  struct alignas(64) Line {
    std::array<double, line_words> words;
  };

  /// Unrolled, since the loop's own counting would otherwise take longer than the copying.
  static void copy(const double* from, std::size_t from_stride, double* to, std::size_t to_stride,
                   std::size_t words) {
    std::size_t w = 0;
    for (; w + 8 <= words; w += 8) {
      const double* const source = from + w * from_stride;
      double* const target = to + w * to_stride;
#pragma GCC unroll 8
      for (std::size_t k = 0; k < 8; ++k) target[k * to_stride] = source[k * from_stride];
    }
    for (; w < words; ++w) to[w * to_stride] = from[w * from_stride];
  }

  const kernels::Program* program_;
  const kernels::CpuKernel* kernel_ = nullptr;
  std::vector<Line> lines_;
};

}  // namespace orbitsweep
