// The CUDA back end, or why there is none. Free of CUDA's headers.
#pragma once

#include <cstdint>

#include "host/engine/backend.hpp"

namespace orbitsweep {

/// The CPU that a GPU must beat.
struct Rival {
  int threads = 1;
  /// Doubles in a vector.
  int lanes = 1;
};

/// With no back end and a reason if no GPU is usable, or if `rival` is given and should be the faster.
/// Throws InputError for a device that the machine does not have.
BackendChoice try_cuda_backend(const BackendOptions& options, const Plan& plan, std::uint64_t systems,
                               const std::optional<Rival>& rival);

bool has_usable_gpu();

}  // namespace orbitsweep
