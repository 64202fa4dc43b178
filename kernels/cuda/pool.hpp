// The records that a GPU holds, each in a slot, and the list of those that are running.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "kernels/cuda/shape.hpp"

namespace orbitsweep::kernels::cuda {

struct StepCounts {
  /// Over all the teams of the warps that ran, and over those that had a step to take.
  std::uint64_t executed = 0;
  std::uint64_t taken = 0;
  /// The most that one system took.
  int most = 0;
};

/// Lives on the calling thread's device. Each call has finished when it returns, or throws DeviceError.
/// Spans of doubles hold one record, or the same number of its first words, for each slot in turn.
class Pool {
 public:
  using Slots = std::span<const int>;

  Pool(const Program& program, const Shapes& shapes, int capacity);
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool();

  /// How many systems the device works on at once.
  static int resident_systems(const Shape& shape, int multiprocessors);
  /// The largest capacity that fits in so much memory.
  static std::size_t capacity_within(const Program& program, std::size_t bytes);

  void write(Slots slots, std::span<const double> words);
  void read(Slots slots, std::span<double> words);

  /// Runs `start` on records that have no slot yet.
  void start(std::span<double> records);
  /// Runs `observe` on copies.
  void observe(Slots slots, std::span<double> copies);

  /// Adds slots to the running list.
  void admit(Slots slots);
  StepCounts advance(int limit);
  /// Takes the systems that are due off the list, and packs the rest together.
  std::vector<int> take_due();

 private:
  struct Buffers;

  const Program& program_;
  Shapes shapes_;
  std::unique_ptr<Buffers> buffers_;
  int running_ = 0;
};

}  // namespace orbitsweep::kernels::cuda
