// An effect of your own. Build with -DORBITSWEEP_EFFECTS_DIR=<this folder>; the file's name gives the
// struct's.
#pragma once

#include "kernels/effects/effect.hpp"

namespace orbitsweep::kernels {

struct LinearDrag {
  enum Word : std::uint8_t { rate };

  static constexpr std::array parameters = {Parameter{.name = "stopping_time",
                                                      .dimension = dimensions::time,
                                                      .range = Range::timescale,
                                                      .need = Need::enabling,
                                                      .fallback = never,
                                                      .meaning = "e-folding time of the speed"}};
  static constexpr EffectDescription description = {
      .type = "linear_drag",
      .summary = "Drag from a gas at rest.",
      .citation = "Epstein 1924",
      .validity = "Grains smaller than the gas's mean free path.",
      .kind = EffectKind::reference_force,
      .depends_on_velocity = true,
      .takes_coordinates = true,
      .parameters = parameters};

  template <class Real>
  KERNEL_INLINE static Vec3<Real> acceleration(const Orbiter<Real>& body) {
    return -body.values[rate] * body.v;
  }
};

}  // namespace orbitsweep::kernels
