#pragma once

#include <cstdint>
#include <memory>

#include "host/engine/system/system_driver.hpp"

namespace orbitsweep {

/// A system in a lane, or waiting for one.
struct Seat {
  std::unique_ptr<SystemDriver> driver;
  /// An empty lane must hold a running system of some kind, or it would hold the others up.
  bool has_stand_in = false;
  /// A bit for each body that was in an encounter in the system's last step.
  std::uint32_t meeting = 0;
};

}  // namespace orbitsweep
