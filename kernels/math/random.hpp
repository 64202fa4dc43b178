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

/// The key and the counter of a draw, as whole numbers: two of 52 bits, and two of 32.
template <class Real>
struct DrawPlace {
  Real key, step, stream_low, stream_high;
};

/// Lane by lane. A SIMD pack has a faster form, in kernels/cpu/pack_random.hpp.
template <class Real>
KERNEL_INLINE TwoDraws<Real> uniform_draws(const DrawPlace<Real>& place) {
  TwoDraws<Real> all_lanes = {Real(0.0), Real(0.0)};
  for (int k = 0; k < lane_count<Real>; ++k) {
    const auto whole = [k](const Real& x) { return static_cast<std::uint64_t>(lane(x, k)); };
    const TwoDraws<double> draws = uniform_draws(
        whole(place.key), whole(place.stream_high) << 32U | whole(place.stream_low), whole(place.step));
    set_lane(all_lanes.first, k, draws.first);
    set_lane(all_lanes.second, k, draws.second);
  }
  return all_lanes;
}

/// Two independent unit normals from two uniform draws, by Box and Muller's transform.
template <class Real>
KERNEL_INLINE TwoDraws<Real> to_normal(const TwoDraws<Real>& uniform) {
  const Real radius = sqrt(-2.0 * log<Real>(uniform.first));
  const SineCosine<Real> turn = sincos<Real>(2 * pi * uniform.second);
  return {radius * turn.cos, radius * turn.sin};
}

}  // namespace orbitsweep::kernels
