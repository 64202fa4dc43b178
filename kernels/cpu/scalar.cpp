#include "kernels/cpu/make_kernel.hpp"

namespace orbitsweep::kernels {

constinit const CpuKernel scalar_kernel = make_kernel<double>();

}  // namespace orbitsweep::kernels
