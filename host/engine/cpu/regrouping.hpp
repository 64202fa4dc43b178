// Under the hybrid integrator, all the lanes of a pack work through each encounter that one of them has. So a
// worker holds more systems than it has lanes, and runs together those in which the same bodies meet, or
// none.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "host/engine/cpu/seat.hpp"
#include "kernels/program.hpp"

namespace orbitsweep {

class Regrouping {
 public:
  /// How many systems a worker with so many lanes should hold: no more than the lanes if it gains nothing.
  static std::size_t systems_to_hold(const kernels::Program& program, std::size_t lanes);

  /// Picks the group to run. Puts the waiting systems that suit it last, which is first in line, and returns
  /// the lanes that should be given up for them.
  std::vector<std::size_t> regroup(std::span<const Seat> seats, std::span<Seat> waiting, std::size_t lanes);
  /// Grows when a system in a lane leaves the group.
  [[nodiscard]] int mismatch(std::span<const Seat> seats) const;

 private:
  [[nodiscard]] int mismatch(const Seat& seat) const;
  void pick_group(std::span<const Seat> seats, std::span<const Seat> waiting, std::size_t lanes);

  /// The Seat::meeting of the group that runs.
  std::uint32_t meeting_ = 0;
};

}  // namespace orbitsweep
