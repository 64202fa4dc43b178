#include <algorithm>
#include <stdexcept>

#include "host/schema/study_key_rules.hpp"
#include "host/schema/study_keys.hpp"

namespace orbitsweep::schema {
namespace {

[[noreturn]] void no_such_key(std::string_view kind, std::string_view path) {
  throw std::logic_error("the table of study keys has no " + std::string(kind) + " " + std::string(path));
}

std::vector<const StudyKey*> number_keys(bool of_bodies) {
  std::vector<const StudyKey*> keys;
  for (const StudyKey& key : study_keys()) {
    if (key.kind == KeyKind::number && key.section() != "SCHEDULE" &&
        (key.section() == "BODY") == of_bodies) {
      keys.push_back(&key);
    }
  }
  return keys;
}

const std::vector<const StudyKey*>& body_numbers() {
  static const std::vector<const StudyKey*> keys = number_keys(true);
  return keys;
}

}  // namespace

Rule rule_for(kernels::Range range) {
  switch (range) {
    case kernels::Range::positive:
    case kernels::Range::logarithmic:
      return rules::positive;
    case kernels::Range::non_negative:
      return rules::non_negative;
    case kernels::Range::fraction:
      return rules::fraction;
    case kernels::Range::timescale:
      return rules::timescale;
    case kernels::Range::sign:
      return {-1, 1, "-1, 0 or 1"};
    default:
      return {};
  }
}

std::span<const StudyKey> keys_in(std::string_view section) {
  const auto all = study_keys();
  const auto first = std::ranges::find(all, section, &StudyKey::section);
  return {first,
          std::find_if(first, all.end(), [&](const StudyKey& key) { return key.section() != section; })};
}

std::vector<std::string> key_names(std::string_view section) {
  std::vector<std::string> names;
  for (const StudyKey& key : keys_in(section)) {
    names.emplace_back(key.name());
  }
  return names;
}

const StudyKey* find_study_key(std::string_view path) {
  const auto all = study_keys();
  const auto found = std::ranges::find(all, path, &StudyKey::path);
  return found == all.end() ? nullptr : &*found;
}

const StudyKey& study_key(std::string_view path) {
  const StudyKey* key = find_study_key(path);
  if (key == nullptr) {
    no_such_key("key", path);
  }
  return *key;
}

std::vector<std::string> words_in(std::string_view list) {
  std::vector<std::string> words;
  while (!list.empty()) {
    words.emplace_back(list.substr(0, list.find(' ')));
    list.remove_prefix(std::min(words.back().size() + 1, list.size()));
  }
  return words;
}

std::span<const StudyKey* const> system_numbers() {
  static const std::vector<const StudyKey*> keys = number_keys(false);
  if (keys.size() > SystemNumbers::capacity) {
    throw std::logic_error("the table of study keys has more numbers than SystemNumbers::capacity");
  }
  return keys;
}

std::size_t system_number_index(std::string_view path) {
  const auto keys = system_numbers();
  const auto found = std::ranges::find(keys, path, &StudyKey::path);
  if (found == keys.end()) {
    no_such_key("number", path);
  }
  return static_cast<std::size_t>(found - keys.begin());
}

std::size_t body_number_index(std::string_view name) {
  const auto found = std::ranges::find(body_numbers(), name, &StudyKey::name);
  if (found == body_numbers().end()) {
    no_such_key("body's number", name);
  }
  return static_cast<std::size_t>(found - body_numbers().begin());
}

std::size_t body_number_count() { return body_numbers().size(); }

SystemNumbers::SystemNumbers() {
  std::ranges::transform(system_numbers(), values_.begin(), &StudyKey::fallback);
}

SystemNumbers::SystemNumbers(std::span<const double> values) {
  std::ranges::copy(values.first(system_numbers().size()), values_.begin());
}

void StudyOptions::set(std::string_view path, std::size_t value) {
  given_[std::string(study_key(path).path)] = value;
}

bool StudyOptions::given(std::string_view path) const { return given_.contains(study_key(path).path); }

std::size_t StudyOptions::choice(std::string_view path) const {
  const auto found = given_.find(path);
  return found == given_.end() ? static_cast<std::size_t>(study_key(path).fallback) : found->second;
}

std::string StudyOptions::word(std::string_view path) const {
  return words_in(study_key(path).choices).at(choice(path));
}

}  // namespace orbitsweep::schema
