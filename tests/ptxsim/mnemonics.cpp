#include "tests/ptxsim/mnemonics.hpp"

#include <algorithm>
#include <set>

namespace ptxsim {
namespace {

template <class T>
using Table = std::map<std::string_view, T>;

// clang-format off
#define OP(name) {#name, Op::name}
#define SUFFIX(name) {#name, Suffix::name}
const Table<Op>& opcodes() {
  static const Table<Op> table = {
    OP(trap), OP(bra), OP(brx), OP(call), OP(ret), OP(exit), OP(barrier), OP(shfl), OP(vote),
    OP(match), OP(redux), OP(activemask), OP(ld), OP(st), OP(atom), OP(red), OP(mov), OP(cvta),
    OP(isspacep), OP(setp), OP(cvt), OP(selp), OP(testp), OP(copysign), OP(add), OP(addc), OP(sub),
    OP(subc), OP(mul), OP(mad), OP(madc), OP(mul24), OP(fma), OP(div), OP(rem), OP(abs), OP(neg),
    OP(min), OP(max), OP(sqrt), OP(rsqrt), OP(rcp), OP(ex2), OP(lg2), OP(sin), OP(cos), OP(lop3),
    OP(shl), OP(shr), OP(shf), OP(bfe), OP(bfi), OP(bmsk), OP(prmt), OP(popc), OP(clz), OP(brev),
    OP(bfind), {"and", Op::and_}, {"or", Op::or_}, {"xor", Op::xor_}, {"not", Op::not_},
    {"bar", Op::barrier}, {"ldu", Op::ld}, {"membar", Op::nop}, {"fence", Op::nop},
    {"nanosleep", Op::nop}, {"prefetch", Op::nop}};
  return table;
}

const Table<Suffix>& suffixes() {
  static const Table<Suffix> table = {
    SUFFIX(lo), SUFFIX(hi), SUFFIX(wide), SUFFIX(cc), SUFFIX(sat), SUFFIX(rn), SUFFIX(rz),
    SUFFIX(rm), SUFFIX(rp), SUFFIX(rni), SUFFIX(rzi), SUFFIX(rmi), SUFFIX(rpi), SUFFIX(approx),
    SUFFIX(full), SUFFIX(eq), SUFFIX(ne), SUFFIX(lt), SUFFIX(le), SUFFIX(gt), SUFFIX(ge),
    SUFFIX(ls), SUFFIX(hs), SUFFIX(equ), SUFFIX(neu), SUFFIX(ltu), SUFFIX(leu), SUFFIX(gtu),
    SUFFIX(geu), SUFFIX(num), SUFFIX(nan), SUFFIX(add), SUFFIX(inc), SUFFIX(dec), SUFFIX(min),
    SUFFIX(max), SUFFIX(exch), SUFFIX(cas), SUFFIX(popc), SUFFIX(up), SUFFIX(down), SUFFIX(bfly),
    SUFFIX(idx), SUFFIX(all), SUFFIX(any), SUFFIX(uni), SUFFIX(ballot), SUFFIX(l), SUFFIX(r),
    SUFFIX(clamp), SUFFIX(shiftamt), SUFFIX(shared), SUFFIX(local), SUFFIX(global), SUFFIX(to),
    SUFFIX(red), SUFFIX(finite), SUFFIX(infinite), SUFFIX(notanumber), {"number", Suffix::num},
    {"and", Suffix::and_}, {"or", Suffix::or_}, {"xor", Suffix::xor_},
    {"shared::cta", Suffix::shared}, {"volatile", Suffix::unordered},
    {"relaxed", Suffix::unordered}, {"acquire", Suffix::unordered}, {"release", Suffix::unordered}};
  return table;
}
#undef OP
#undef SUFFIX

/// Suffixes that change nothing in a sequential simulation.
bool is_ignored(std::string_view word) {
  static const std::set<std::string_view> words = {
    "sync", "aligned", "warp", "param", "const", "v2", "v4", "nc", "ca", "cg", "cs", "cv", "lu",
    "wb", "wt", "cta", "gl", "gpu", "sys", "sc", "acq_rel", "weak", "ftz", "wrap", "L1", "L2"};
  return words.contains(word) || word.starts_with("L1::") || word.starts_with("L2::");
}
// clang-format on

}  // namespace

std::optional<Type> parse_type(std::string_view word) {
  if (word == "pred") return Type{'p', 1};
  if (word.empty() || std::string_view("busf").find(word[0]) == std::string_view::npos) return {};
  for (const u32 bits : {8U, 16U, 32U, 64U})
    if (word.substr(1) == std::to_string(bits) && (word[0] != 'f' || bits >= 32)) return Type{word[0], bits};
  return {};
}

std::optional<Special> parse_special(std::string_view word) {
  // In the order of `Special`.
  static const std::vector<std::string_view> names = {
      "%tid.x",       "%tid.y",       "%tid.z",       "%ntid.x",      "%ntid.y",
      "%ntid.z",      "%ctaid.x",     "%ctaid.y",     "%ctaid.z",     "%nctaid.x",
      "%nctaid.y",    "%nctaid.z",    "%laneid",      "%warpid",      "%lanemask_eq",
      "%lanemask_lt", "%lanemask_le", "%lanemask_gt", "%lanemask_ge", "%dynamic_smem_size"};
  if (word == "%clock" || word == "%clock64" || word == "%globaltimer") return Special::clock;
  const auto found = std::ranges::find(names, word);
  if (found == names.end()) return {};
  return static_cast<Special>(found - names.begin());
}

Instruction parse_mnemonic(std::string_view name) {
  Instruction instruction;
  instruction.name = name;
  std::size_t dot = name.find('.');
  const auto opcode = opcodes().find(name.substr(0, dot));
  if (opcode == opcodes().end()) return instruction;
  while (dot != std::string_view::npos) {
    const std::size_t start = dot + 1;
    dot = name.find('.', start);
    const std::string_view word = name.substr(start, dot - start);
    if (const auto type = parse_type(word)) {
      (instruction.type.bits == 0 ? instruction.type : instruction.source_type) = *type;
    } else if (const auto suffix = suffixes().find(word); suffix != suffixes().end()) {
      instruction.suffixes |= 1ULL << static_cast<u32>(suffix->second);
    } else if (!is_ignored(word)) {
      return instruction;
    }
  }
  instruction.op = name == "bar.warp.sync" ? Op::warp_sync : opcode->second;
  return instruction;
}

}  // namespace ptxsim
