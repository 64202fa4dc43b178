// Built once for each SIMD kernel, with its name, its number of vectors and its instruction set.
#include "kernels/cpu/make_kernel.hpp"
#include "kernels/cpu/pack.hpp"

namespace orbitsweep::kernels {

static_assert(sizeof(simd::Vector) == ORBITSWEEP_VECTOR_BYTES, "Highway took another instruction set");

constinit const CpuKernel ORBITSWEEP_KERNEL = make_kernel<simd::Pack<ORBITSWEEP_VECTORS>>();

}  // namespace orbitsweep::kernels
