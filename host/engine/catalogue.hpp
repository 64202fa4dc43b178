#pragma once

#include <span>

#include "kernels/effects/description.hpp"

namespace orbitsweep {

/// Every effect that this build has, a user's own included.
std::span<const kernels::EffectDescription> effect_catalogue();

}  // namespace orbitsweep
