#include "tests/ptxsim/arithmetic.hpp"

#include <algorithm>
#include <bit>
#include <cfenv>
#include <cmath>

namespace ptxsim {
namespace {

using S = Suffix;
using i128 = __int128;
using u128 = unsigned __int128;

[[noreturn]] void unsupported(const Instruction& instruction) {
  throw Fault("instruction " + instruction.name + " is not simulated");
}

template <class F>
F from_bits(u64 bits) {
  if constexpr (sizeof(F) == 8)
    return std::bit_cast<F>(bits);
  else
    return std::bit_cast<F>(static_cast<u32>(bits));
}
u64 to_bits(double value) { return std::bit_cast<u64>(value); }
u64 to_bits(float value) { return std::bit_cast<u32>(value); }
double as_double(u64 bits, Type type) {
  return type.bits == 64 ? from_bits<double>(bits) : from_bits<float>(bits);
}
i128 as_integer(u64 bits, Type type) {
  const u64 value = extend(bits, type);
  return type.kind == 's' ? static_cast<i128>(static_cast<i64>(value)) : static_cast<i128>(value);
}

/// Runs `work` in the instruction's rounding mode. Needs -frounding-math.
template <class Work>
u64 rounded(const Instruction& in, Work work) {
  if (!in.has(S::rz) && !in.has(S::rm) && !in.has(S::rp)) return work();
  std::fesetround(in.has(S::rz) ? FE_TOWARDZERO : in.has(S::rm) ? FE_DOWNWARD : FE_UPWARD);
  const volatile u64 result = work();
  std::fesetround(FE_TONEAREST);
  return result;
}

template <class F>
F float_result(const Instruction& in, F a, F b, F c) {
  switch (in.op) {
    case Op::add:
      return a + b;
    case Op::sub:
      return a - b;
    case Op::mul:
      return a * b;
    case Op::mad:
    case Op::fma:
      return std::fma(a, b, c);
    case Op::div:
      return a / b;
    case Op::rcp:
      return 1 / a;
    case Op::sqrt:
      return std::sqrt(a);
    case Op::rsqrt:
      return 1 / std::sqrt(a);
    case Op::abs:
      return std::fabs(a);
    case Op::neg:
      return -a;
    case Op::min:
      return a == b ? (std::signbit(a) ? a : b) : std::fmin(a, b);
    case Op::max:
      return a == b ? (std::signbit(a) ? b : a) : std::fmax(a, b);
    case Op::copysign:
      return std::copysign(b, a);
    case Op::ex2:
      return std::exp2(a);
    case Op::lg2:
      return std::log2(a);
    case Op::sin:
      return std::sin(a);
    case Op::cos:
      return std::cos(a);
    default:
      unsupported(in);
  }
}

template <class F>
u64 compute_float(const Instruction& in, const Sources& s) {
  const u64 bits = rounded(in, [&] {
    // Volatile, so that the operation cannot move ahead of the change of rounding mode.
    const volatile F a = from_bits<F>(s[0]);
    const F result = float_result<F>(in, a, from_bits<F>(s[1]), from_bits<F>(s[2]));
    return to_bits(in.has(S::sat) ? std::fmin(std::fmax(result, F{0}), F{1}) : result);
  });
  // The hardware's double-precision seeds fill only the upper word.
  const bool is_seed = sizeof(F) == 8 && in.has(S::approx) && in.name.find(".ftz") != std::string::npos;
  return is_seed ? bits & ~0xffffffffULL : bits;
}

u64 convert(const Instruction& in, u64 bits) {
  const Type to = in.type;
  const i128 highest = (i128{1} << (to.bits - (to.kind == 's' ? 1 : 0))) - 1;
  const i128 lowest = to.kind == 's' ? -highest - 1 : 0;
  if (in.source_type.kind != 'f') {
    const volatile i128 value = as_integer(bits, in.source_type);
    if (to.kind == 'f') {
      return rounded(in, [&] {
        const auto exact = static_cast<long double>(value);
        return to.bits == 64 ? to_bits(static_cast<double>(exact)) : to_bits(static_cast<float>(exact));
      });
    }
    const i128 plain = value;
    return extend(static_cast<u64>(in.has(S::sat) ? std::clamp(plain, lowest, highest) : plain), to);
  }
  double value = as_double(bits, in.source_type);
  if (in.has(S::rni)) value = std::nearbyint(value);
  if (in.has(S::rzi)) value = std::trunc(value);
  if (in.has(S::rmi)) value = std::floor(value);
  if (in.has(S::rpi)) value = std::ceil(value);
  if (to.kind == 'f') {
    const volatile double limited = in.has(S::sat) ? std::fmin(std::fmax(value, 0.0), 1.0) : value;
    return to.bits == 64 ? to_bits(limited)
                         : rounded(in, [&] { return to_bits(static_cast<float>(limited)); });
  }
  if (std::isnan(value)) return in.source_type.bits == 64 || to.bits == 64 ? 1ULL << (to.bits - 1) : 0;
  return static_cast<u64>(std::clamp(static_cast<i128>(std::clamp(value, -1e30, 1e30)), lowest, highest));
}

u64 add_with_carry(const Instruction& in, u64 a, u64 b, bool carry_in, bool& carry) {
  const u32 bits = in.type.bits;
  const u128 sum = u128{low_bits(a, bits)} + low_bits(b, bits) + (carry_in ? 1 : 0);
  if (in.has(S::cc)) carry = (sum >> bits) != 0;
  return static_cast<u64>(sum);
}

u64 product(const Instruction& in, u64 a, u64 b) {
  const Type type = in.op == Op::mul24 ? Type{in.type.kind, 24} : in.type;
  const u128 full = static_cast<u128>(as_integer(a, type)) * static_cast<u128>(as_integer(b, type));
  return static_cast<u64>(in.has(S::hi) ? full >> (in.op == Op::mul24 ? 16 : type.bits) : full);
}

u64 permute_bytes(u64 a, u64 b, u64 selectors) {
  const u64 bytes = low_bits(a, 32) | b << 32;
  u64 result = 0;
  for (u32 i = 0; i < 4; ++i, selectors >>= 4) {
    u64 byte = bytes >> (8 * (selectors & 7)) & 0xff;
    if ((selectors & 8) != 0) byte = (byte & 0x80) != 0 ? 0xff : 0;
    result |= byte << (8 * i);
  }
  return result;
}

u64 compute_bits(const Instruction& in, const Sources& s) {
  const auto [a, b, c, d] = s;
  const u32 bits = in.type.bits;
  const u64 value = extend(a, in.type);
  const auto count = static_cast<u32>(b);
  u64 result = 0;
  switch (in.op) {
    case Op::and_:
      return a & b;
    case Op::or_:
      return a | b;
    case Op::xor_:
      return a ^ b;
    case Op::not_:
      return ~a;
    case Op::shl:
      return count >= bits ? 0 : a << count;
    case Op::shr:
      return static_cast<u64>(as_integer(a, in.type) >> std::min(count, bits));
    case Op::popc:
      return std::popcount(value);
    case Op::clz:
      return std::countl_zero(value) - (64 - bits);
    case Op::prmt:
      return permute_bytes(a, b, c);
    case Op::lop3:
      for (u32 i = 0; i < 8; ++i)
        if ((d >> i & 1) != 0) result |= (i & 4 ? a : ~a) & (i & 2 ? b : ~b) & (i & 1 ? c : ~c);
      return result;
    case Op::brev:
      for (u32 i = 0; i < bits; ++i) result |= (a >> i & 1) << (bits - 1 - i);
      return result;
    case Op::shf: {
      const u32 shift = in.has(S::clamp) ? std::min(static_cast<u32>(c), 32U) : c & 31;
      const u64 both = b << 32 | low_bits(a, 32);
      return in.has(S::l) ? both << shift >> 32 : both >> shift;
    }
    case Op::bfe: {
      const u32 start = std::min<u32>(b & 0xff, bits);
      const u32 length = std::min<u32>(c & 0xff, bits);
      if (length == 0) return 0;
      return extend(static_cast<u64>(as_integer(a, in.type) >> start), {in.type.kind, length});
    }
    case Op::bfi: {
      if ((c & 0xff) >= bits) return b;
      const u64 field = low_bits(~0ULL, d & 0xff) << (c & 0xff);
      return (b & ~field) | (a << (c & 0xff) & field);
    }
    case Op::bmsk:
      if (!in.has(S::clamp)) return low_bits(~0ULL, count & 31) << (a & 31);
      return value >= 32 ? 0 : low_bits(~0ULL, count) << value;
    case Op::bfind: {
      const auto width = static_cast<u32>(std::bit_width(as_integer(a, in.type) < 0 ? ~value : value));
      if (width == 0) return ~0ULL;
      return in.has(S::shiftamt) ? bits - width : width - 1;
    }
    default:
      unsupported(in);
  }
}

u64 compute_integer(const Instruction& in, const Sources& s, bool& carry) {
  if (in.op >= Op::and_) return compute_bits(in, s);
  if (in.has(S::sat)) unsupported(in);
  const i128 a = as_integer(s[0], in.type);
  const i128 b = as_integer(s[1], in.type);
  switch (in.op) {
    case Op::add:
    case Op::addc:
      return add_with_carry(in, s[0], s[1], in.op == Op::addc && carry, carry);
    case Op::sub:
    case Op::subc: {
      bool no_borrow = !carry;
      const u64 difference = add_with_carry(in, s[0], ~s[1], in.op == Op::sub || !carry, no_borrow);
      carry = !no_borrow;
      return difference;
    }
    case Op::mul:
    case Op::mul24:
      return product(in, s[0], s[1]);
    case Op::mad:
    case Op::madc:
      if (in.has(S::wide)) return product(in, s[0], s[1]) + s[2];
      return add_with_carry(in, product(in, s[0], s[1]), s[2], in.op == Op::madc && carry, carry);
    case Op::div:
      return b == 0 ? ~0ULL : static_cast<u64>(a / b);
    case Op::rem:
      return b == 0 ? ~0ULL : static_cast<u64>(a % b);
    case Op::abs:
      return static_cast<u64>(a < 0 ? -a : a);
    case Op::neg:
      return static_cast<u64>(-a);
    case Op::min:
      return static_cast<u64>(std::min(a, b));
    case Op::max:
      return static_cast<u64>(std::max(a, b));
    default:
      unsupported(in);
  }
}

template <class T>
bool compare_values(const Instruction& in, T a, T b) {
  if (in.has(S::eq)) return a == b;
  if (in.has(S::ne)) return a < b || a > b;
  if (in.has(S::lt) || in.has(S::lo)) return a < b;
  if (in.has(S::le) || in.has(S::ls)) return a <= b;
  if (in.has(S::gt) || in.has(S::hi)) return a > b;
  if (in.has(S::ge) || in.has(S::hs)) return a >= b;
  if (in.has(S::equ)) return !(a < b || a > b);
  if (in.has(S::neu)) return a != b;
  if (in.has(S::ltu)) return !(a >= b);
  if (in.has(S::leu)) return !(a > b);
  if (in.has(S::gtu)) return !(a <= b);
  if (in.has(S::geu)) return !(a < b);
  return (a <= b || a > b) == in.has(S::num);
}

bool test_class(const Instruction& in, double value) {
  if (in.has(S::finite)) return std::isfinite(value);
  if (in.has(S::infinite)) return std::isinf(value);
  return std::isnan(value) == in.has(S::notanumber);
}

}  // namespace

u64 compute(const Instruction& in, const Sources& sources, bool& carry) {
  if (in.op == Op::cvt) return convert(in, sources[0]);
  if (in.op == Op::selp) return (sources[2] & 1) != 0 ? sources[0] : sources[1];
  if (in.op == Op::testp) return test_class(in, as_double(sources[0], in.type)) ? 1 : 0;
  if (in.type.kind != 'f') return compute_integer(in, sources, carry);
  return in.type.bits == 64 ? compute_float<double>(in, sources) : compute_float<float>(in, sources);
}

bool compare(const Instruction& in, u64 left, u64 right) {
  if (in.type.kind == 'f') return compare_values(in, as_double(left, in.type), as_double(right, in.type));
  return compare_values(in, as_integer(left, in.type), as_integer(right, in.type));
}

u64 combine(const Instruction& in, u64 old, u64 operand, u64 swap) {
  const i128 a = as_integer(old, in.type);
  const i128 b = as_integer(operand, in.type);
  if (in.has(S::add) && in.type.kind == 'f') {
    return in.type.bits == 64 ? to_bits(from_bits<double>(old) + from_bits<double>(operand))
                              : to_bits(from_bits<float>(old) + from_bits<float>(operand));
  }
  if (in.has(S::add)) return old + operand;
  if (in.has(S::min)) return a < b ? old : operand;
  if (in.has(S::max)) return a > b ? old : operand;
  if (in.has(S::and_)) return old & operand;
  if (in.has(S::or_)) return old | operand;
  if (in.has(S::xor_)) return old ^ operand;
  if (in.has(S::inc)) return a >= b ? 0 : old + 1;
  if (in.has(S::dec)) return a == 0 || a > b ? operand : old - 1;
  if (in.has(S::exch)) return operand;
  if (in.has(S::cas)) return a == b ? swap : old;
  unsupported(in);
}

}  // namespace ptxsim
