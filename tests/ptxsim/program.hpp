// A PTX module, decoded for execution.
#pragma once

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace ptxsim {

using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;

/// Something that a GPU would trap on or leave undefined, or that is not simulated.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Generic addresses: the top byte tells these three spaces from device memory.
constexpr u64 window_mask = 0xffULL << 56;
constexpr u64 shared_window = 0x71ULL << 56;
constexpr u64 local_window = 0x72ULL << 56;
constexpr u64 param_window = 0x73ULL << 56;

struct Type {
  char kind = 'b';  // b(its), u(nsigned), s(igned), f(loat) or p(redicate)
  u32 bits = 0;
};

// clang-format off
enum class Op : std::uint8_t {
  unsupported, nop, trap, bra, brx, call, ret, exit,
  barrier, warp_sync, shfl, vote, match, redux, activemask,
  ld, st, atom, red, mov, cvta, isspacep, setp,
  cvt, selp, testp, copysign, add, addc, sub, subc, mul, mad, madc, mul24, fma, div, rem, abs, neg,
  min, max, sqrt, rsqrt, rcp, ex2, lg2, sin, cos,
  and_, or_, xor_, not_, lop3, shl, shr, shf, bfe, bfi, bmsk, prmt, popc, clz, brev, bfind,
};

/// Instruction suffixes, as bit positions in `Instruction::suffixes`.
enum class Suffix : std::uint8_t {
  lo, hi, wide, cc, sat, rn, rz, rm, rp, rni, rzi, rmi, rpi, approx, full,
  eq, ne, lt, le, gt, ge, ls, hs, equ, neu, ltu, leu, gtu, geu, num, nan,
  and_, or_, xor_, add, inc, dec, min, max, exch, cas, popc,
  up, down, bfly, idx, all, any, uni, ballot, l, r, clamp, shiftamt,
  shared, local, global, to, unordered, red, finite, infinite, notanumber,
};

enum class Special : std::uint8_t {
  tid_x, tid_y, tid_z, ntid_x, ntid_y, ntid_z, ctaid_x, ctaid_y, ctaid_z,
  nctaid_x, nctaid_y, nctaid_z, laneid, warpid,
  lanemask_eq, lanemask_lt, lanemask_le, lanemask_gt, lanemask_ge, dynamic_smem_size, clock,
};
// clang-format on

struct Operand {
  enum class Kind : std::uint8_t { sink, reg, constant, frame, dynamic_shared, special, list };
  Kind kind = Kind::sink;
  bool negated = false;
  u32 index = 0;               // register number, `Special`, or a frame variable's size
  u64 value = 0;               // constant, frame offset, or the displacement in [reg+value]
  std::vector<Operand> items;  // {a, b}, (a, b) or a|b
};

struct Instruction {
  Op op = Op::unsupported;
  Type type;
  Type source_type;  // cvt only
  u64 suffixes = 0;
  Operand guard;
  std::vector<Operand> operands;
  std::string callee;
  std::string name;  // as written, for messages
  u32 line = 0;

  [[nodiscard]] bool has(Suffix s) const { return (suffixes >> static_cast<u32>(s)) & 1U; }
};

struct Slot {
  u32 offset = 0;
  u32 size = 0;
};

struct Function {
  std::string name;
  std::vector<Instruction> code;
  std::vector<Slot> parameters;  // in the parameter block (kernel) or the frame (function)
  std::vector<Slot> results;
  u32 parameter_bytes = 0;
  u32 frame_bytes = 0;
  u32 registers = 0;
  u32 shared_bytes = 0;  // static
  u32 max_threads = 1024;
};

struct Module {
  std::map<std::string, Function, std::less<>> functions;
  std::map<std::string, u64, std::less<>> variables;  // device addresses
  int target = 0;                                     // 75 for sm_75
};

class DeviceMemory;

/// Decodes PTX text, placing its `.global` and `.const` variables in `memory`.
Module parse_ptx(std::string_view text, DeviceMemory& memory);

/// The PTX for the oldest architecture in a fat binary that nvcc embedded.
std::string extract_ptx(const void* fatbin_wrapper);

}  // namespace ptxsim
