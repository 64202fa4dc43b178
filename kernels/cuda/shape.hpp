// How systems are dealt to a GPU's threads and shared memory.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/program.hpp"

namespace orbitsweep::kernels::cuda {

inline constexpr int warp_lanes = 32;
/// The most for which each thread can still have all the registers that it may address.
inline constexpr int max_block_threads = 256;

/// A thread block for each system, or several systems in each warp.
enum class Arrangement : std::uint8_t { block, packed };

/// The part of a record that stays in shared memory during a launch.
enum class Staged : std::uint8_t { nothing, bodies, everything };

enum class Stepper : std::uint8_t {
  full,
  lean,
  /// Lean, with a warp's spare threads sharing out the pairs.
  lean_spread,
};

struct Shape {
  Arrangement arrangement = Arrangement::block;
  Stepper stepper = Stepper::full;
  Staged staged = Staged::nothing;
  /// Threads for each system, and systems in each block.
  int team_size = 1;
  int teams = 1;
  /// Shared memory for each system.
  int shared_words = 0;

  [[nodiscard]] int threads() const { return teams * team_size; }
  [[nodiscard]] int blocks(int systems) const { return (systems + teams - 1) / teams; }
  [[nodiscard]] std::size_t shared_bytes() const { return sizeof(double) * teams * shared_words; }
};

struct Shapes {
  Shape advance;
  /// For `start` and `observe`, which only the full tier has.
  Shape measure;
};

Shapes shapes_for(const Program& program, Arrangement arrangement, std::size_t shared_limit);

}  // namespace orbitsweep::kernels::cuda
