#pragma once

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

#include "host/run/checkpoint/work_queue.hpp"
#include "host/run/monitor.hpp"

namespace orbitsweep {

/// Holds finished systems back for a moment, so that neighbours in the spool go in one write. A write for
/// each would cost more than a short system's steps. Those that a crash finds here are computed again.
/// Any thread may call.
class FinishedSystems {
 public:
  explicit FinishedSystems(WorkQueue& queue) : queue_(queue) {}

  /// `words` are the last that the system has to write, at `offset` in the spool.
  void add(std::uint64_t system, std::uint64_t offset, std::span<const double> words);
  /// Call it often. It hands them over if the first has waited that long.
  void hand_over_after(double seconds);
  void hand_over() { hand_over_after(0); }

 private:
  struct Held {
    std::uint64_t system;
    std::uint64_t offset;
    /// Its part of words_.
    std::size_t first;
    std::size_t size;
  };

  void write_held();

  WorkQueue& queue_;
  std::mutex mutex_;
  std::vector<Held> held_;
  std::vector<double> words_;
  std::vector<double> joined_;
  Stopwatch since_first_;
};

}  // namespace orbitsweep
