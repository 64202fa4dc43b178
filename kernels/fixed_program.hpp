// A Program whose number of planets the compiler knows, so that it unrolls every pass over the bodies.
#pragma once

#include <cstring>

#include "kernels/program.hpp"
#include "kernels/record.hpp"

namespace orbitsweep::kernels {

struct FirstPlanets {
  KERNEL_INLINE int operator[](int k) const { return k + 1; }
};

template <int last>
struct BodiesUpTo {
  KERNEL_INLINE bool operator[](int i) const { return i <= last; }
};

/// A view of a Program in which the planets with mass come first. Its constants hide the members that have
/// those values.
template <int planets, int with_mass = planets>
struct FixedProgram : Program {
  static constexpr int body_count = planets + 1;
  static constexpr int source_count = with_mass;
  static constexpr int first_keplerian = 1;
  static constexpr int last_keplerian = 1;
  static constexpr bool centre_moves = false;
  FirstPlanets sources;
  BodiesUpTo<with_mass> massive;
};

/// Compared as a whole, so that a kind of stop which is not named here is never taken for one that is.
inline bool has_only_plain_stops(const Stops& stops) {
  Stops plain;
  plain.any = stops.any;
  plain.escape = stops.escape;
  plain.primary = stops.primary;
  plain.pairs = stops.pairs;
  plain.hill = stops.hill;
  plain.hill_by_distance = stops.hill_by_distance;
  return std::memcmp(&plain, &stops, sizeof stops) == 0;
}

/// Whether a step needs no more than the lean tier's drift and kick, and the cheap tests for stops.
inline bool has_plain_steps(const Program& program) {
  const Layout& layout = program.layout;
  const bool has_optional_parts = layout.words > layout.details + program.body_count * words_of<Detail>;
  // The lean tier's effects would act on a body that is gone.
  const bool effects_fit = !(program.loses_bodies && program.effect_count > 0);
  return !program.centre_moves && !has_optional_parts && effects_fit && has_only_plain_stops(program.stops);
}

}  // namespace orbitsweep::kernels
