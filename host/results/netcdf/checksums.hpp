// The two checksums of a result. Every byte passes through both, and the libraries' own are slower than
// writing it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace orbitsweep {

/// zlib's CRC-32 of `bytes`, which follow those that gave `crc`.
std::uint32_t extend_crc32(std::uint32_t crc, std::span<const std::byte> bytes);

/// HDF5's Fletcher-32, of a chunk of numbers.
std::uint32_t fletcher32(std::span<const double> numbers);

}  // namespace orbitsweep
