// Where the value of each quantity in host/schema/quantities.cpp comes from, and which studies have it.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "host/engine/outcome.hpp"
#include "host/schema/quantities.hpp"
#include "host/study/osculating.hpp"
#include "host/study/study.hpp"

namespace orbitsweep {

/// A system at one time.
struct Sample {
  const Model& model;
  const Snapshot& snapshot;
  double G;
  ElementFrame frame;
  /// Null before the system's end.
  const Outcome* outcome;
  /// Empty until elements() is first called. It is the caller's, so that its memory serves many samples.
  std::vector<Elements>& known_elements;

  [[nodiscard]] const Elements& elements(std::size_t body) const {
    if (known_elements.empty()) {
      find_elements();
    }
    return known_elements[body];
  }
  void find_elements() const;
};

/// Gives a quantity's values along its axis, from the place `first` on.
using FillValues = void (*)(const Sample&, std::size_t first, std::span<double> values);

struct QuantitySource {
  std::string_view name;
  /// Null for a column of a list, whose rows the engine makes.
  FillValues fill = nullptr;
  /// Null if every study has it.
  bool (*is_present)(const Study&, const Model&) = nullptr;
  /// What to give `fill` as `first`.
  std::size_t first_place = 0;
};

/// Throws std::logic_error for a quantity that has none.
QuantitySource source_of(const schema::Quantity& quantity, const Model& model);

/// Whether `outputs.variables` names the quantity, or is not given.
bool is_selected(const Study& study, std::string_view quantity);

}  // namespace orbitsweep
