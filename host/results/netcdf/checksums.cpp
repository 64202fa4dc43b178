#include "host/results/netcdf/checksums.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#ifdef __x86_64__
#include <wmmintrin.h>
#endif

namespace orbitsweep {
namespace {

std::uint32_t zlib_crc32(std::uint32_t crc, std::span<const std::byte> bytes) {
  return bytes.empty() ? crc : crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

#ifdef __x86_64__
constexpr std::size_t fold_bytes = 64;

/// Carry-less products shorten the message to 64 bytes with the same remainder, and zlib does the rest.
[[gnu::target("pclmul")]] std::uint32_t folded_crc32(std::uint32_t crc, std::span<const std::byte> bytes) {
  // x^(512 - 32) and x^(512 + 32) modulo the polynomial, with their bits reversed and moved up by one.
  const __m128i powers = _mm_set_epi64x(0x1c6e41596, 0x154442bd4);
  __m128i parts[4];
  std::memcpy(parts, bytes.data(), fold_bytes);
  parts[0] ^= _mm_cvtsi32_si128(static_cast<int>(~crc));
  for (bytes = bytes.subspan(fold_bytes); bytes.size() >= fold_bytes; bytes = bytes.subspan(fold_bytes)) {
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k) {
      parts[k] = _mm_clmulepi64_si128(parts[k], powers, 0x00) ^ _mm_clmulepi64_si128(parts[k], powers, 0x11) ^
                 _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes.data()) + k);
    }
  }
  return zlib_crc32(zlib_crc32(~0U, std::bit_cast<std::array<std::byte, fold_bytes>>(parts)), bytes);
}
#endif

/// Fletcher's sums of 16-bit words, read as little-endian.
struct FletcherSums {
  static constexpr std::uint64_t modulus = 65535;
  /// More would overflow the 32-bit sums of sums.
  static constexpr std::size_t most_pairs = 256;

  /// Keeps a multiple of the modulus apart from a sum of zeros, as HDF5 does.
  static std::uint64_t reduced(std::uint64_t sum) { return sum == 0 ? 0 : (sum - 1) % modulus + 1; }

  void add(double number) {
    for (const std::uint16_t word : std::bit_cast<std::array<std::uint16_t, 4>>(number)) {
      plain = reduced(plain + word);
      running = reduced(running + plain);
    }
  }

  /// Each of the eight words of a pair of numbers has sums of its own, which are joined at the end.
  void add_pairs(const double* numbers, std::size_t pairs) {
    using Words [[gnu::vector_size(16)]] = std::uint32_t;
    Words even = {};
    Words odd = {};
    Words running_even = {};
    Words running_odd = {};
#pragma GCC unroll 4
    for (std::size_t pair = 0; pair < pairs; ++pair) {
      Words words;
      std::memcpy(&words, numbers + 2 * pair, sizeof words);
      running_even += even += words & 0xffffU;
      running_odd += odd += words >> 16U;
    }
    running += 8 * pairs * plain;
    for (std::uint64_t k = 0; k < 4; ++k) {
      plain += std::uint64_t{even[k]} + odd[k];
      running +=
          8 * (std::uint64_t{running_even[k]} + running_odd[k]) - 2 * k * even[k] - (2 * k + 1) * odd[k];
    }
    plain = reduced(plain);
    running = reduced(running);
  }

  std::uint64_t plain = 0;
  std::uint64_t running = 0;
};

}  // namespace

std::uint32_t extend_crc32(std::uint32_t crc, std::span<const std::byte> bytes) {
#ifdef __x86_64__
  if (bytes.size() >= fold_bytes && __builtin_cpu_supports("pclmul")) {
    return folded_crc32(crc, bytes);
  }
#endif
  return zlib_crc32(crc, bytes);
}

std::uint32_t fletcher32(std::span<const double> numbers) {
  static_assert(std::endian::native == std::endian::little);
  FletcherSums sums;
  while (const std::size_t pairs = std::min(numbers.size() / 2, FletcherSums::most_pairs)) {
    sums.add_pairs(numbers.data(), pairs);
    numbers = numbers.subspan(2 * pairs);
  }
  if (!numbers.empty()) {
    sums.add(numbers.front());
  }
  // HDF5 reads the words as big-endian. Modulo 65535, swapping a word's bytes multiplies it by 256.
  return FletcherSums::reduced(256 * sums.running) << 16U | FletcherSums::reduced(256 * sums.plain);
}

}  // namespace orbitsweep
