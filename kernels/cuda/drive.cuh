// What every kernel does: finds its team's record, stages it in shared memory, and runs the time loop.
#pragma once

#include "kernels/cuda/entries.hpp"
#include "kernels/cuda/team.cuh"
#include "kernels/integrators/operations.hpp"

namespace orbitsweep::kernels::cuda {

/// The calling thread's team among those of its block, and its system's place in the batch.
__device__ inline int team_index(const Batch& batch) {
  return static_cast<int>(threadIdx.x) / batch.shape.team_size;
}
__device__ inline int first_in_block(const Batch& batch) {
  return static_cast<int>(blockIdx.x) * batch.shape.teams;
}
__device__ inline int place_in_batch(const Batch& batch) { return first_in_block(batch) + team_index(batch); }

__device__ inline void copy_words(const Team& team, const double* from, double* to, int count) {
  for (int word = team.rank(); word < count; word += team.size()) to[word] = from[word];
  team.sync();
}

/// Calls work(system) in each thread of each team that has a system. `work` must end with close().
template <class ItsTeam, Tier tier, class Work>
__device__ __forceinline__ void with_system(const Batch& batch, Work work) {
  extern __shared__ double shared_words[];  // NOLINT(misc-definitions-in-headers)
  const int place = place_in_batch(batch);
  if (place >= batch.count) return;
  const Layout& layout = batch.program->layout;
  const std::size_t slot = batch.slots == nullptr ? place : batch.slots[place];
  double* const global = batch.records + slot * layout.words;
  double* const shared = shared_words + team_index(batch) * batch.shape.shared_words;

  // Fixed in the lean tier, so that its compiler knows which memory each pointer is in.
  const Staged staged = tier == Tier::lean ? Staged::bodies : batch.shape.staged;
  const int first = staged == Staged::everything ? 0 : layout.bodies;
  const int end = staged == Staged::everything ? layout.words
                  : staged == Staged::bodies   ? layout.details
                                               : first;
  const Record<double> record = staged == Staged::bodies
                                    ? Record<double>(layout, global, shared)
                                    : Record<double>(layout, staged == Staged::everything ? shared : global);

  const ItsTeam team(batch.shape);
  copy_words(team, global + first, shared, end - first);
  System<ItsTeam, tier> system(team, *batch.program, record);
  work(system);
  copy_words(team, shared, global + first, end - first);
}

/// Steps until the system is due or the batch's limit is spent.
///
/// The teams of a warp meet between short stretches. Nothing else would bring them back into step, once one
/// has taken a slow path, and until then they would run one after the other.
template <class S>
__device__ __forceinline__ void advance_in_step(S& s, const Batch& batch) {
  const bool packed = batch.shape.arrangement == Arrangement::packed;
  const int teams_here = ::min(batch.shape.teams, batch.count - first_in_block(batch));
  const unsigned warp = first_lanes(teams_here * batch.shape.team_size);
  int taken = 0;
  for (int spent = 0;;) {
    const bool going = spent < batch.limit && !is_due(s.program, s.header->goal, s.clock, s.adaptive, s.halt);
    if (packed ? __any_sync(warp, static_cast<int>(going)) == 0 : !going) break;
    if (!going) continue;
    const int to_sample =
        sampling_interval - static_cast<int>(static_cast<long long>(s.clock.steps) % sampling_interval);
    const int steps = advance(s, S::full && s.program.adaptive ? 1 : ::min(to_sample, batch.limit - spent));
    taken += steps;
    spent += ::max(steps + s.inner_steps, 1);
    s.inner_steps = 0;
  }
  if (s.team.rank() == 0) batch.taken[place_in_batch(batch)] = taken;
}

}  // namespace orbitsweep::kernels::cuda
