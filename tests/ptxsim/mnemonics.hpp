// The spelling of PTX's opcodes, suffixes, types and special registers.
#pragma once

#include <optional>

#include "tests/ptxsim/program.hpp"

namespace ptxsim {

/// "f64" -> {'f', 64}.
std::optional<Type> parse_type(std::string_view word);
std::optional<Special> parse_special(std::string_view word);
/// "fma.rn.f64" -> an instruction without operands; `Op::unsupported` if any part is unknown.
Instruction parse_mnemonic(std::string_view name);

}  // namespace ptxsim
