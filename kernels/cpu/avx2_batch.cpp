#define ORBITSWEEP_INLINE_STAGES
#define ORBITSWEEP_FEW_PLANETS

#include "kernels/cpu/batch.hpp"
#include "kernels/cpu/pack.hpp"

namespace orbitsweep::kernels {

using Narrow = simd::Pack<1>;

constinit const CpuKernel avx2_batch_kernel = {
    .lanes = batch_records * lane_count<Narrow>,
    .records = batch_records,
    .advance = [](const Program& program, double* records, int limit) {
      return advance_batch<Narrow>(avx2_narrow_kernel, program, records, limit);
    }};

}  // namespace orbitsweep::kernels
