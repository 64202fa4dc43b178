// What each register-to-register instruction computes, for one thread.
#pragma once

#include <array>

#include "tests/ptxsim/program.hpp"

namespace ptxsim {

using Sources = std::array<u64, 4>;

inline u64 low_bits(u64 value, u32 bits) { return bits >= 64 ? value : value & ((1ULL << bits) - 1); }

/// The low bits of `value` that `type` covers, sign- or zero-extended.
inline u64 extend(u64 value, Type type) {
  if (type.kind != 's') return low_bits(value, type.bits);
  return static_cast<u64>(static_cast<i64>(value << (64 - type.bits)) >> (64 - type.bits));
}

/// The result of an instruction from `Op::cvt` on. `carry` is the thread's condition code.
u64 compute(const Instruction& instruction, const Sources& sources, bool& carry);
/// The comparison in a `setp`.
bool compare(const Instruction& instruction, u64 left, u64 right);
/// One step of `atom`, `red` or `redux`; `swap` is the new value for `cas`.
u64 combine(const Instruction& instruction, u64 old, u64 operand, u64 swap);

}  // namespace ptxsim
