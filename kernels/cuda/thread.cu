// The kernels of the `thread` layout: one for each number of planets, with and without stops.
#define ORBITSWEEP_INLINE_STAGES
#define ORBITSWEEP_IN_REGISTERS
#include <array>
#include <utility>

#include "kernels/cuda/entries.hpp"
#include "kernels/cuda/own_thread.cuh"

namespace orbitsweep::kernels::cuda {

/// Works in global memory, for any number of planets, so that it is compiled once.
__device__ __noinline__ void look_at_record(const Program* program, double* words) {
  __builtin_assume(__isGlobal(program));
  __builtin_assume(__isGlobal(words));
  System<Alone<double>, Tier::lean> s({}, *program, Record<double>(program->layout, words));
  sample_when_due(s);
  review_when_due(s);
}

template <int planets, bool with_stops>
__global__ void __launch_bounds__(warp_lanes, 1) advance_thread(const Batch batch) {
  extern __shared__ double shared_words[];
  const int place = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  if (place >= batch.count) return;
  const Program& program = *batch.program;
  double* const words = batch.records + static_cast<std::size_t>(batch.running[place]) * program.layout.words;
  double* const values = shared_words + threadIdx.x * batch.shape.shared_words;
  for (int word = program.layout.values; word < program.layout.details; ++word)
    values[word - program.layout.values] = words[word];

  int taken = 0;
  // The inner loop ends at a review, so that a warp's systems have theirs together, whatever their step
  // counts.
  for (bool going = true; going;) {
    const Header<double>& header = *Record<double>(program.layout, words).header;
    for (;;) {
      const int count = steps_in_stretch(header.goal, header.clock, batch.limit - taken);
      going = count > 0 && header.halt.code == 0;
      if (!going) break;
      going = take_ordinary_steps<planets, with_stops>(program, {program.layout, words}, values, count);
      if (!going) {
        batch.handed_over[atomicAdd(&batch.totals->handed_over, 1)] = place;
        break;
      }
      taken += count;
      if (is_multiple(header.clock.steps, fixed_review_interval)) break;
      look_at_record(&program, words);
    }
    if (going) look_at_record(&program, words);
  }
  batch.taken[place] = taken;
}

const void* advance_thread_entry(int planets, bool with_stops) {
  const auto entries = []<int... k>(std::integer_sequence<int, k...>) {
    return std::array{reinterpret_cast<const void*>(advance_thread < k / 2 + 1, k % 2 == 1 >)...};
  }(std::make_integer_sequence<int, 2 * max_thread_planets>());
  return entries.at(2 * (planets - 1) + (with_stops ? 1 : 0));
}

}  // namespace orbitsweep::kernels::cuda
