// Everything that a result can hold of a snapshot.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "host/engine/outcome.hpp"
#include "host/study/osculating.hpp"
#include "kernels/effects/description.hpp"

namespace orbitsweep {

/// A snapshot with its elements.
struct Sample {
  const Snapshot& snapshot;
  std::span<const Elements> elements;
};

struct Quantity {
  enum class Group : std::uint8_t {
    time,
    /// These two have a value for each body.
    state,
    element,
    energy,
    lost_energy,
    /// These two are stored with a budget only, the second with a value for each effect.
    balance,
    delivered,
  };

  std::string_view name;
  Group group = Group::state;
  kernels::Dimension dimension;
  std::string_view meaning;
  double (*value)(const Sample&, std::size_t index) = nullptr;
};

/// The time comes first. The order is part of the checkpoint format.
std::span<const Quantity> quantities();

}  // namespace orbitsweep
