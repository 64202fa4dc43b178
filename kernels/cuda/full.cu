// The kernels that have every integrator, effect and stop.
#include "kernels/cuda/drive.cuh"

namespace orbitsweep::kernels::cuda {

__global__ void __launch_bounds__(max_block_threads) advance_full(const Batch batch) {
  with_system<Team, Tier::full>(batch, [&](auto& system) { advance_in_step(system, batch); });
}

/// One kernel for both, since the driver compiles all that a kernel calls once for each kernel.
__global__ void __launch_bounds__(max_block_threads) start_or_observe(const Batch batch) {
  with_system<Team, Tier::full>(batch, [&](auto& system) {
    if (batch.measurement == Measurement::start) {
      start(system);
    } else {
      observe(system);
    }
  });
}

const void* advance_full_entry() { return reinterpret_cast<const void*>(advance_full); }
const void* measure_entry() { return reinterpret_cast<const void*>(start_or_observe); }

}  // namespace orbitsweep::kernels::cuda
