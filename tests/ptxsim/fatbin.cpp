// Finds the PTX inside the fat binary that nvcc embeds in an object file.
#include <zstd.h>

#include <cstring>

#include "tests/ptxsim/program.hpp"

namespace ptxsim {
namespace {

template <class T>
T read(const char* at) {
  T value;
  std::memcpy(&value, at, sizeof value);
  return value;
}

constexpr std::uint16_t ptx_entry = 1;
constexpr u64 lz4_flag = 0x2000;
constexpr u64 zstd_flag = 0x8000;

}  // namespace

std::string extract_ptx(const void* fatbin_wrapper) {
  const char* header = read<const char*>(static_cast<const char*>(fatbin_wrapper) + 8);
  const char* entry = header + read<std::uint16_t>(header + 6);
  const char* end = entry + read<u64>(header + 8);
  const char* oldest = nullptr;
  for (; entry < end; entry += read<u32>(entry + 4) + read<u64>(entry + 8)) {
    if (read<std::uint16_t>(entry) != ptx_entry) continue;
    if (oldest == nullptr || read<u32>(entry + 28) < read<u32>(oldest + 28)) oldest = entry;
  }
  if (oldest == nullptr) throw Fault("the binary holds no PTX: add a virtual architecture");

  const char* payload = oldest + read<u32>(oldest + 4);
  const u64 flags = read<u64>(oldest + 40);
  if ((flags & lz4_flag) != 0) throw Fault("the PTX is LZ4-compressed: build with --no-compress");
  std::string text(payload, read<u64>(oldest + 8));
  if ((flags & zstd_flag) != 0) {
    text.assign(read<u64>(oldest + 56), '\0');
    if (ZSTD_isError(ZSTD_decompress(text.data(), text.size(), payload, read<u32>(oldest + 16))))
      throw Fault("the PTX does not decompress");
  }
  text.resize(std::strlen(text.c_str()));
  return text;
}

}  // namespace ptxsim
