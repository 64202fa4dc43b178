#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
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
    stride_ = kernel.lanes / kernel.records;
    const std::size_t needed = static_cast<std::size_t>(program_->layout.words) * count() / line_words + 1;
    if (lines_.size() < needed) lines_.resize(needed);
  }

  [[nodiscard]] const kernels::CpuKernel* kernel() const { return kernel_; }
  [[nodiscard]] std::size_t count() const { return kernel_ == nullptr ? 0 : kernel_->lanes; }
  [[nodiscard]] double* data() { return reinterpret_cast<double*>(lines_.data()); }

  /// Writes the first words of a lane's record, or all of it.
  void load(std::size_t lane, std::span<const double> words) {
    copy(words.data(), 1, first_word(lane), stride_, words.size());
  }

  void unload(std::size_t lane, std::span<double> words) {
    copy(first_word(lane), stride_, words.data(), 1, words.size());
  }

  /// Only the words at these places.
  void unload(std::size_t lane, std::span<double> words, std::span<const int> places) {
    const double* const from = first_word(lane);
    for (const int place : places) words[place] = from[place * stride_];
  }

  void copy_lane(std::size_t lane, Lanes& from, std::size_t from_lane) {
    copy(from.first_word(from_lane), from.stride_, first_word(lane), stride_, program_->layout.words);
  }

  /// From lanes of the same kernel. It takes about as long as one copy_lane(), which touches as much memory.
  void copy_all(Lanes& from) { std::copy_n(from.data(), program_->layout.words * count(), data()); }

  [[nodiscard]] kernels::Header<double> header(std::size_t lane) {
    kernels::Header<double> header;
    unload(lane, {reinterpret_cast<double*>(&header), header_words});
    return header;
  }

  void set_header(std::size_t lane, const kernels::Header<double>& header) {
    load(lane, {reinterpret_cast<const double*>(&header), header_words});
  }

  /// What the lane has counted since the last call.
  [[nodiscard]] kernels::EncounterSteps<double> take_encounter_steps(std::size_t lane) {
    constexpr std::size_t place = offsetof(kernels::Header<double>, encounter_steps) / sizeof(double);
    double* const words = first_word(lane) + place * stride_;
    return {std::exchange(words[0], 0.0), std::exchange(words[stride_], 0.0)};
  }

  /// A bit for each of up to 32 bodies.
  [[nodiscard]] std::uint32_t bodies_in_encounter(std::size_t lane) {
    constexpr std::size_t place = offsetof(kernels::Detail<double>, in_encounter) / sizeof(double);
    const double* const marks = first_word(lane) + (program_->layout.details + place) * stride_;
    std::uint32_t bits = 0;
    for (unsigned i = 1; i < static_cast<unsigned>(program_->body_count); ++i)
      bits |= marks[i * stride_ * kernels::words_of<kernels::Detail>] != 0 ? 1U << i : 0;
    return bits;
  }

 private:
  static constexpr std::size_t header_words = kernels::words_of<kernels::Header>;
  static constexpr std::size_t line_words = 8;
  struct alignas(64) Line {
    std::array<double, line_words> words;
  };

  [[nodiscard]] double* first_word(std::size_t lane) {
    // The stride is a power of two.
    const std::size_t place = lane & (stride_ - 1);
    return data() + (lane - place) * program_->layout.words + place;
  }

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
  std::size_t stride_ = 1;
  std::vector<Line> lines_;
};

}  // namespace orbitsweep
