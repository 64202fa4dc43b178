#include "kernels/cuda/shape.hpp"

#include <algorithm>

namespace orbitsweep::kernels::cuda {
namespace {

/// Past this, staging whole records would leave room for too few blocks on a multiprocessor.
constexpr std::size_t roomy_shared_bytes = 16384;
/// Two planets have one pair, which leaves nothing to share out.
constexpr int fewest_spread_planets = 3;

int divide_up(int a, int b) { return (a + b - 1) / b; }

/// A thread for each planet, unless one more round over the planets fills many more of a warp's lanes.
int packed_team_size(int planets) {
  const int rounds = divide_up(planets, warp_lanes);
  const int wide = divide_up(planets, rounds);
  const int narrow = divide_up(planets, rounds + 1);
  const auto yield = [planets](int size) {
    const int teams = warp_lanes / size;
    return static_cast<double>(teams) / divide_up(planets, size);
  };
  return yield(narrow) > 1.2 * yield(wide) ? narrow : wide;
}

Shape teams_for(int planets, Arrangement arrangement) {
  Shape shape = {.arrangement = arrangement};
  if (arrangement == Arrangement::packed) {
    shape.team_size = packed_team_size(planets);
    shape.teams = warp_lanes / shape.team_size;
  } else {
    shape.team_size = divide_up(planets, divide_up(planets, max_block_threads));
  }
  return shape;
}

Shape staging(Shape shape, Staged staged, int words) {
  shape.staged = staged;
  // An odd stride puts the same word of neighbouring systems in different banks.
  shape.shared_words = words | 1;
  return shape;
}

}  // namespace

Shapes shapes_for(const Program& program, Arrangement arrangement, std::size_t shared_limit) {
  const int planets = std::max(program.body_count - 1, 1);
  const int body_words = program.layout.details - program.layout.bodies;
  const Shape unstaged = teams_for(planets, arrangement);
  const Shape bodies = staging(unstaged, Staged::bodies, body_words);
  if (bodies.shared_bytes() > shared_limit) return {unstaged, unstaged};

  const Shape everything = staging(unstaged, Staged::everything, program.layout.words);
  const Shape full = everything.shared_bytes() <= roomy_shared_bytes ? everything : bodies;
  if (!program.lean) return {full, full};

  Shape lean = bodies;
  lean.stepper = Stepper::lean;
  if (arrangement == Arrangement::block && program.source_count == planets &&
      planets >= fewest_spread_planets && planets <= warp_lanes) {
    lean = staging(lean, Staged::bodies, body_words + planets * planets);
    lean.stepper = Stepper::lean_spread;
    lean.team_size = warp_lanes;
  }
  return {lean, full};
}

}  // namespace orbitsweep::kernels::cuda
