// Counter-based random numbers: a draw depends on its key and counter alone.
#pragma once

#include <cstdint>

#define R123_USE_SSE 0
#define R123_USE_SSE4_1 0
#define R123_USE_SSE4_2 0
#define R123_USE_AES_NI 0
#ifdef __CUDACC__
#define R123_CUDA_DEVICE __host__ __device__
#endif
#include <Random123/philox.h>

#include "kernels/math/elementary.hpp"

namespace orbitsweep::kernels {

template <class Real>
struct TwoDraws {
  Real first, second;
};

/// Two uniform numbers in (0, 1), from Philox4x32-10.
KERNEL_INLINE TwoDraws<double> uniform_draws(std::uint64_t key, std::uint64_t high, std::uint64_t low) {
  const philox4x32_ctr_t counter = {{static_cast<std::uint32_t>(low), static_cast<std::uint32_t>(low >> 32U),
                                     static_cast<std::uint32_t>(high),
                                     static_cast<std::uint32_t>(high >> 32U)}};
  const philox4x32_key_t words = {{static_cast<std::uint32_t>(key), static_cast<std::uint32_t>(key >> 32U)}};
  const philox4x32_ctr_t bits = philox4x32(counter, words);
  const std::uint64_t first = (std::uint64_t{bits.v[0]} << 20U) | (bits.v[1] >> 12U);
  const std::uint64_t second = (std::uint64_t{bits.v[2]} << 20U) | (bits.v[3] >> 12U);
  return {(static_cast<double>(first) + 0.5) * 0x1p-52, (static_cast<double>(second) + 0.5) * 0x1p-52};
}

/// Two independent unit normals from two uniform draws, by Box and Muller's transform.
template <class Real>
KERNEL_INLINE TwoDraws<Real> to_normal(const TwoDraws<Real>& uniform) {
  const Real radius = sqrt(-2.0 * log<Real>(uniform.first));
  const SineCosine<Real> turn = sincos<Real>(2 * pi * uniform.second);
  return {radius * turn.cos, radius * turn.sin};
}

}  // namespace orbitsweep::kernels
