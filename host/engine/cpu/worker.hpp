#pragma once

#include <atomic>
#include <cstddef>
#include <vector>

#include "host/engine/backend.hpp"
#include "kernels/cpu/kernel.hpp"

namespace orbitsweep {

/// From narrow to wide. The last may be a batch.
using KernelSet = std::vector<const kernels::CpuKernel*>;

/// One thread's part of a run: keeps its lanes full, with up to `share` systems at a time, until the workload
/// is used up or pauses. Returns at once, saving nothing, when `abandoned` is set.
RunCounts work_on_cpu(const Plan& plan, Workload& workload, const KernelSet& kernels, std::size_t share,
                      const std::atomic<bool>& abandoned);

}  // namespace orbitsweep
