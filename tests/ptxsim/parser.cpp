// Turns the PTX that nvcc emits into a Module.
#include <algorithm>
#include <bit>
#include <cctype>
#include <cstring>

#include "tests/ptxsim/memory.hpp"
#include "tests/ptxsim/mnemonics.hpp"

namespace ptxsim {
namespace {

using Kind = Operand::Kind;

struct Token {
  std::string_view text;
  u32 line = 0;
};

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || std::strchr("_$%.", c) != nullptr;
}

std::vector<Token> tokenize(std::string_view text) {
  std::vector<Token> tokens;
  u32 line = 1;
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view rest = text.substr(at);
    std::size_t length = 1;
    if (rest.starts_with("//") || rest.starts_with(".loc\t") || rest.starts_with(".loc ") ||
        rest.starts_with(".file")) {
      length = std::min(rest.find('\n'), rest.size());
    } else if (rest[0] == '\n') {
      ++line;
    } else if (std::isspace(static_cast<unsigned char>(rest[0])) == 0) {
      if (rest[0] == '"') length = rest.find('"', 1) + 1;
      while (is_word_character(rest[0]) && length < rest.size()) {
        if (rest.substr(length).starts_with("::"))
          length += 2;
        else if (is_word_character(rest[length]))
          ++length;
        else
          break;
      }
      tokens.push_back({rest.substr(0, length), line});
    }
    at += length;
  }
  return tokens;
}

bool is_number(std::string_view word) { return std::isdigit(static_cast<unsigned char>(word[0])); }

/// The bits of an integer or floating-point literal.
u64 literal(std::string_view word) {
  const std::string text(word);
  if (text.size() > 2 && text[0] == '0' && std::strchr("dDfF", text[1]) != nullptr)
    return std::stoull(text.substr(2), nullptr, 16);
  return std::stoull(text, nullptr, 0);
}

u32 align_up(u32 value, u32 alignment) { return (value + alignment - 1) / alignment * alignment; }

Operand make_operand(Kind kind, u64 value, u32 index = 0) { return {kind, false, index, value, {}}; }

struct Declaration {
  std::string name;
  u32 element_bytes = 1;
  u32 size = 0;  // 0 for name[]
  u32 alignment = 1;
};

class Parser {
 public:
  Parser(std::string_view text, DeviceMemory& memory) : tokens_(tokenize(text)), memory_(memory) {}

  Module parse() {
    while (at_ < tokens_.size()) {
      const std::string_view word = next();
      if (word == ".target")
        module_.target = std::stoi(std::string(next().substr(3)));
      else if (word == ".entry" || word == ".func")
        parse_function(word == ".entry");
      else if (word == ".global" || word == ".const")
        parse_variable();
      else if (word == ".shared")
        declare_shared();
      else if (word == ".section")
        skip_past("}");
    }
    return std::move(module_);
  }

 private:
  using Scope = std::map<std::string, Operand, std::less<>>;

  [[nodiscard]] std::string_view peek(std::size_t ahead = 0) const { return tokens_.at(at_ + ahead).text; }
  std::string_view next() { return tokens_.at(at_++).text; }
  bool accept(std::string_view word) { return peek() == word && (++at_, true); }
  void skip_past(std::string_view word) {
    while (next() != word) {
    }
  }
  u64 signed_literal() { return accept("-") ? -literal(next()) : literal(next()); }

  Declaration parse_declaration() {
    Declaration declaration;
    while (peek()[0] == '.') {
      const std::string_view word = next();
      if (word == ".align")
        declaration.alignment = static_cast<u32>(literal(next()));
      else if (const auto type = parse_type(word.substr(1)))
        declaration.element_bytes = type->bits / 8;
    }
    declaration.name = next();
    declaration.size = declaration.element_bytes;
    declaration.alignment = std::max(declaration.alignment, declaration.element_bytes);
    while (accept("[")) {
      declaration.size *= peek() == "]" ? 0 : static_cast<u32>(literal(next()));
      next();
    }
    return declaration;
  }

  void parse_variable() {
    const Declaration variable = parse_declaration();
    const u64 size = std::max(variable.size, 1U);
    const u64 address = memory_.allocate(size, DeviceMemory::Kind::device, any_device);
    std::byte* data = memory_.resolve(address, size, any_device);
    std::memset(data, 0, size);
    while (!accept(";")) {
      const auto known = module_.variables.find(peek());
      if (known == module_.variables.end() && peek() != "-" && !is_number(peek())) {
        next();
        continue;
      }
      const u64 value = known != module_.variables.end() ? (next(), known->second) : signed_literal();
      std::memcpy(data, &value, variable.element_bytes);
      data += variable.element_bytes;
    }
    module_.variables[variable.name] = address;
  }

  void declare_shared() {
    const Declaration variable = parse_declaration();
    shared_[variable.name] = variable;
    next();
  }

  Slot declare_slot(bool in_parameter_block) {
    const Declaration variable = parse_declaration();
    u32& end = in_parameter_block ? function_.parameter_bytes : function_.frame_bytes;
    const Slot slot{align_up(end, variable.alignment), variable.size};
    end = slot.offset + slot.size;
    scopes_.back()[variable.name] = in_parameter_block
                                        ? make_operand(Kind::constant, param_window + slot.offset)
                                        : make_operand(Kind::frame, slot.offset, slot.size);
    return slot;
  }

  std::vector<Slot> parse_parameters(bool in_parameter_block) {
    std::vector<Slot> slots;
    if (!accept("(")) return slots;
    while (!accept(")")) {
      slots.push_back(declare_slot(in_parameter_block));
      accept(",");
    }
    return slots;
  }

  void declare_registers() {
    while (peek()[0] == '.') next();
    do {
      const std::string name(next());
      if (accept("<")) {
        for (u64 i = 0, count = literal(next()); i < count; ++i)
          scopes_.back()[name + std::to_string(i)] = make_operand(Kind::reg, 0, function_.registers++);
        next();
      } else {
        scopes_.back()[name] = make_operand(Kind::reg, 0, function_.registers++);
      }
    } while (next() == ",");
  }

  void parse_function(bool is_kernel) {
    function_ = {};
    scopes_.assign(1, {});
    is_kernel_ = is_kernel;
    function_.results = parse_parameters(false);
    function_.name = next();
    function_.parameters = parse_parameters(is_kernel);
    while (peek() != "{") {
      const std::string_view word = next();
      if (word == ";") return;  // a prototype
      if (word != ".maxntid" && word != ".reqntid") continue;
      function_.max_threads = static_cast<u32>(literal(next()));
      while (accept(",")) function_.max_threads *= static_cast<u32>(literal(next()));
    }
    parse_body();
    function_.frame_bytes = align_up(function_.frame_bytes, 16);
    module_.functions[function_.name] = std::move(function_);
  }

  void parse_body() {
    labels_.clear();
    jumps_.clear();
    do {
      if (accept("{"))
        scopes_.emplace_back();
      else if (accept("}"))
        scopes_.pop_back();
      else if (accept(".reg"))
        declare_registers();
      else if (accept(".shared"))
        declare_shared();
      else if (peek() == ".local" || peek() == ".param")
        declare_slot(false);
      else if (peek()[0] == '.' || peek() == ";")
        skip_past(";");
      else if (peek(1) == ":")
        parse_label();
      else
        parse_instruction();
    } while (scopes_.size() > 1);
    function_.code.push_back(parse_mnemonic("ret"));
    for (const auto& [index, label] : jumps_) {
      auto& operands = function_.code[index].operands;
      const auto table = tables_.find(label);
      for (const auto target : table != tables_.end() ? table->second : std::vector{label})
        operands.push_back(make_operand(Kind::constant, labels_.at(target)));
    }
  }

  void parse_label() {
    const std::string_view label = next();
    next();
    labels_[label] = function_.code.size();
    if (!accept(".branchtargets")) return;
    tables_[label].clear();
    do tables_[label].push_back(next());
    while (next() == ",");
  }

  void parse_instruction() {
    understood_ = true;
    const Operand guard = accept("@") ? parse_operand() : Operand{};
    const u32 line = tokens_[at_].line;
    Instruction instruction = parse_mnemonic(next());
    instruction.guard = guard;
    instruction.line = line;
    while (!accept(";")) {
      if (instruction.op == Op::bra || (instruction.op == Op::brx && peek(1) == ";")) {
        jumps_.emplace_back(function_.code.size(), next());
      } else if (instruction.op == Op::call && peek() != "(") {
        instruction.callee = next();
        instruction.operands.resize(1);  // the results come first, even if there are none
      } else {
        instruction.operands.push_back(parse_operand());
      }
      accept(",");
    }
    if (instruction.op == Op::call) instruction.operands.resize(2);
    if (!understood_) instruction.op = Op::unsupported;
    function_.code.push_back(std::move(instruction));
  }

  Operand parse_operand() {
    if (accept("{") || accept("(")) {
      Operand list = make_operand(Kind::list, 0);
      while (!accept("}") && !accept(")")) {
        list.items.push_back(parse_operand());
        accept(",");
      }
      return list;
    }
    if (accept("[")) {
      Operand address = parse_operand();
      skip_past("]");
      return address;
    }
    if (peek() == "-" || is_number(peek())) return make_operand(Kind::constant, signed_literal());
    const bool negated = accept("!");
    Operand operand = look_up(next());
    operand.negated = negated;
    if (accept("+")) operand.value += signed_literal();
    if (!accept("|")) return operand;
    Operand pair = make_operand(Kind::list, 0);
    pair.items = {operand, parse_operand()};
    return pair;
  }

  Operand look_up(std::string_view name) {
    for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope)
      if (const auto found = scope->find(name); found != scope->end()) return found->second;
    if (const auto found = module_.variables.find(name); found != module_.variables.end())
      return make_operand(Kind::constant, found->second);
    if (const auto special = parse_special(name))
      return make_operand(Kind::special, 0, static_cast<u32>(*special));
    if (name == "WARP_SZ") return make_operand(Kind::constant, 32);
    if (const auto found = shared_.find(name); found != shared_.end()) {
      const Declaration& variable = found->second;
      if (variable.size == 0) return make_operand(Kind::dynamic_shared, 0);
      if (is_kernel_) {
        const u32 offset = align_up(function_.shared_bytes, variable.alignment);
        function_.shared_bytes = offset + variable.size;
        return scopes_.front()[variable.name] = make_operand(Kind::constant, offset);
      }
    }
    understood_ = understood_ && name == "_";
    return {};
  }

  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  DeviceMemory& memory_;
  Module module_;
  std::map<std::string, Declaration, std::less<>> shared_;

  // The function being read.
  Function function_;
  bool is_kernel_ = false;
  bool understood_ = true;  // every name in the current instruction is known
  std::vector<Scope> scopes_;
  std::map<std::string_view, u64> labels_;
  std::map<std::string_view, std::vector<std::string_view>> tables_;
  std::vector<std::pair<std::size_t, std::string_view>> jumps_;
};

}  // namespace

Module parse_ptx(std::string_view text, DeviceMemory& memory) { return Parser(text, memory).parse(); }

}  // namespace ptxsim
