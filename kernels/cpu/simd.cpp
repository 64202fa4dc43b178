// Built once for each SIMD kernel, with its name, its maker, its number of vectors and its instruction set.
#include "kernels/cpu/make_kernel.hpp"
#include "kernels/cpu/pack.hpp"
#include "kernels/cpu/pack_random.hpp"

namespace orbitsweep::kernels {

static_assert(sizeof(simd::Vector) == ORBITSWEEP_VECTOR_BYTES, "Highway took another instruction set");

constinit const CpuKernel ORBITSWEEP_KERNEL = ORBITSWEEP_MAKE_KERNEL<simd::Pack<ORBITSWEEP_VECTORS>>();

}  // namespace orbitsweep::kernels
