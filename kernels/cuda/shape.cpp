#include "kernels/cuda/shape.hpp"

#include <algorithm>
#include <array>

#include "kernels/cuda/thread_memory.hpp"

#include "kernels/fixed_program.hpp"

namespace orbitsweep::kernels::cuda {
namespace {

/// Past this, staging whole records would leave room for too few blocks on a multiprocessor.
constexpr std::size_t roomy_shared_bytes = 16384;
/// Two planets have one pair, which leaves nothing to share out.
constexpr int fewest_spread_planets = 3;

constexpr int banks = 16;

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
  Shape shape = {.arrangement = arrangement, .planets = planets};
  if (arrangement == Arrangement::packed) {
    shape.team_size = packed_team_size(planets);
    shape.teams = warp_lanes / shape.team_size;
  } else {
    shape.team_size = divide_up(planets, divide_up(planets, max_block_threads));
  }
  return shape;
}

/// The passes that shared memory needs when each thread of a warp reads the same member of its own body.
/// It serves half a warp at a time, from 16 banks of doubles.
int bank_passes(const Shape& shape, int stride) {
  int passes = 0;
  for (int first = 0; first < std::min(shape.threads(), warp_lanes); first += banks) {
    std::array<int, banks> wanted = {};
    for (int lane = first; lane < std::min(first + banks, shape.threads()); ++lane)
      ++wanted.at((lane / shape.team_size * stride + lane % shape.team_size * words_of<Body>) % banks);
    passes += std::ranges::max(wanted);
  }
  return passes;
}

Shape staging(Shape shape, Staged staged, int words) {
  shape.staged = staged;
  shape.shared_words = words;
  for (int stride = words; stride < words + banks; ++stride) {
    if (bank_passes(shape, stride) < bank_passes(shape, shape.shared_words)) shape.shared_words = stride;
  }
  return shape;
}

Shapes thread_shapes(const Program& program, std::size_t shared_limit) {
  const Shapes packed = shapes_for(program, Arrangement::packed, shared_limit);
  if (!fits_a_thread(program)) return packed;
  const Shape own = {.arrangement = Arrangement::thread,
                     .stepper = program.stops.any ? Stepper::thread_with_stops : Stepper::thread,
                     .teams = warp_lanes,
                     // An odd stride puts the same word of neighbouring systems in different banks.
                     .shared_words = thread_shared_words(program) | 1,
                     .planets = program.source_count};
  return {own, packed.measure, packed.advance};
}

}  // namespace

bool fits_a_thread(const Program& program) {
  const int planets = program.body_count - 1;
  const bool values_fit =
      sizeof(double) * warp_lanes * thread_shared_words(program) <= 2 * roomy_shared_bytes;
  if (program.stops.any && program.with_gravity.adds_jacobi && planets > max_planets_with_stops_and_drag)
    return false;
  return program.lean_but_for_stops && planets <= max_thread_planets && program.source_count == planets &&
         values_fit && has_plain_steps(program);
}

Shapes shapes_for(const Program& program, Arrangement arrangement, std::size_t shared_limit) {
  if (arrangement == Arrangement::thread) return thread_shapes(program, shared_limit);
  const int planets = std::max(program.body_count - 1, 1);
  const int body_words = program.layout.details - program.layout.bodies;
  Shape unstaged = teams_for(planets, arrangement);
  if (program.chaos) {
    unstaged.stepper = Stepper::chaos;
    return {unstaged, unstaged};
  }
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
