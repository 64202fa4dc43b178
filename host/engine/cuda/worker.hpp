#pragma once

#include <atomic>
#include <cstdint>

#include "host/engine/backend.hpp"
#include "kernels/cuda/device.hpp"
#include "kernels/cuda/shape.hpp"

namespace orbitsweep {

/// One GPU's part of a run: holds up to `quota` systems until the workload is used up or pauses.
/// It also pauses when `stop` is set, so that another GPU's failure costs none of this one's work.
RunCounts work_on_gpu(const Plan& plan, Workload& workload, const kernels::cuda::Device& device,
                      kernels::cuda::Arrangement arrangement, std::uint64_t quota,
                      const std::atomic<bool>& stop);

}  // namespace orbitsweep
