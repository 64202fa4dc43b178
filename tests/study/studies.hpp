// Small studies for the reader's tests.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "host/study/study.hpp"
#include "orbitsweep/errors.hpp"

namespace orbitsweep::testing {

using Settings = std::vector<std::string>;

inline const std::string plain_study = R"({
  "bodies": [{"name": "star", "m": 1}, {"name": "b", "a": 1}, {"name": "c", "m": 1e-3, "a": 2}],
  "integrator": {"type": "wh", "dt": 0.1},
  "t_end": 10
})";
inline const std::string named_units = R"(units={"length": "au", "time": "yr", "mass": "msun"})";

inline Study from_text(const std::string& text, const Settings& settings = {}) {
  return Study::parse(text, "s.json", ".", settings);
}

inline Study plain_with(const Settings& settings) { return from_text(plain_study, settings); }

/// Whether `read` throws an InputError whose message holds all these words.
inline ::testing::AssertionResult refuses(const std::function<void()>& read,
                                          const std::vector<std::string>& words) {
  try {
    read();
  } catch (const InputError& error) {
    for (const std::string& word : words) {
      if (std::string(error.what()).find(word) == std::string::npos) {
        return ::testing::AssertionFailure() << "no '" << word << "' in: " << error.what();
      }
    }
    return ::testing::AssertionSuccess();
  }
  return ::testing::AssertionFailure() << "accepted, but should fail with '" << words.front() << "'";
}

struct Refusal {
  Settings settings;
  std::vector<std::string> words;
};

inline void expect_refusals(const std::vector<Refusal>& refusals, const Settings& first = {}) {
  for (const Refusal& refusal : refusals) {
    Settings settings = first;
    settings.insert(settings.end(), refusal.settings.begin(), refusal.settings.end());
    EXPECT_TRUE(refuses([&] { plain_with(settings); }, refusal.words));
  }
}

/// ASCII text in UTF-16 or UTF-32.
inline std::string widened(const std::string& text, std::size_t width, bool big_endian) {
  std::string bytes;
  for (const char c : text) {
    bytes += big_endian ? std::string(width - 1, '\0') + c : c + std::string(width - 1, '\0');
  }
  return bytes;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

}  // namespace orbitsweep::testing
