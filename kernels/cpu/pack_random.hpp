// Philox4x32-10 for all the lanes of a pack at once. Random123, which serves one number, has no such form.
#pragma once

#include "kernels/cpu/pack.hpp"
#include "kernels/math/random.hpp"

namespace orbitsweep::kernels {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)
namespace simd {

/// A 32-bit word in the lower half of each lane. The upper half may hold anything.
using Words = hn::Vec<BitsTag>;

KERNEL_INLINE Words words_of_whole(Vector x) {
  const Vector offset = hn::Set(Tag(), 0x1p52);
  return hn::BitCast(BitsTag(), hn::Xor(hn::Add(x, offset), offset));
}

/// The whole product, of 64 bits.
KERNEL_INLINE Words product(Words x, std::uint32_t factor) {
  const hn::Repartition<std::uint32_t, Tag> halves;
  return hn::MulEven(hn::BitCast(halves, x), hn::Set(halves, factor));
}

/// In (0, 1), from the 32 bits of one word and the first 20 of another.
KERNEL_INLINE Vector uniform_from(Words first, Words second) {
  const Words bits =
      hn::Or(hn::ShiftRight<12>(hn::ShiftLeft<32>(first)), hn::ShiftRight<44>(hn::ShiftLeft<32>(second)));
  const Vector one_to_two = hn::Or(hn::BitCast(Tag(), bits), hn::Set(Tag(), 1.0));
  return hn::Sub(one_to_two, hn::Set(Tag(), 1 - 0x1p-53));
}

/// The state of one vector's generators.
struct Philox {
  Words counter[4], key[2];

  KERNEL_INLINE void take_round() {
    const Words first = product(counter[0], PHILOX_M4x32_0);
    const Words second = product(counter[2], PHILOX_M4x32_1);
    counter[0] = hn::Xor(hn::ShiftRight<32>(second), hn::Xor(counter[1], key[0]));
    counter[1] = second;
    counter[2] = hn::Xor(hn::ShiftRight<32>(first), hn::Xor(counter[3], key[1]));
    counter[3] = first;
    key[0] = hn::Add(key[0], hn::Set(BitsTag(), PHILOX_W32_0));
    key[1] = hn::Add(key[1], hn::Set(BitsTag(), PHILOX_W32_1));
  }
};

template <int count>
KERNEL_INLINE TwoDraws<Pack<count>> uniform_draws(const DrawPlace<Pack<count>>& place) {
  Philox generators[count];
#pragma GCC unroll 8
  for (int i = 0; i < count; ++i) {
    const Words step = words_of_whole(place.step.part[i]);
    const Words key = words_of_whole(place.key.part[i]);
    generators[i] = {{step, hn::ShiftRight<32>(step), words_of_whole(place.stream_low.part[i]),
                      words_of_whole(place.stream_high.part[i])},
                     {key, hn::ShiftRight<32>(key)}};
  }
#pragma GCC unroll 10
  for (int round = 0; round < 10; ++round) {
#pragma GCC unroll 8
    for (Philox& generator : generators) generator.take_round();
  }
  TwoDraws<Pack<count>> draws;
#pragma GCC unroll 8
  for (int i = 0; i < count; ++i) {
    const Words* const words = generators[i].counter;
    draws.first.part[i] = uniform_from(words[0], words[1]);
    draws.second.part[i] = uniform_from(words[2], words[3]);
  }
  return draws;
}

}  // namespace simd
}  // namespace
}  // namespace orbitsweep::kernels
