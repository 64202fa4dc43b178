#pragma once

#include <stdexcept>

namespace orbitsweep {

/// The user's input is at fault. The message names the place, the value and what would be right.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace orbitsweep
