#pragma once

#include <type_traits>

#include "kernels/math/number.hpp"

namespace orbitsweep::kernels {

/// visit(std::integral_constant<int, k>) for each k below count.
template <int count, class Visit>
KERNEL_INLINE void each_stage(Visit visit) {
  if constexpr (count > 1) each_stage<count - 1>(visit);
  visit(std::integral_constant<int, count - 1>());
}

}  // namespace orbitsweep::kernels
