// Watches an interval of an integrator's path for all that `stop` asks for.
//
// A Path has move(s, time), which sets x and u, and settle(s, time), which then sets the Jacobi state.
#pragma once

#include "kernels/integrators/condition.hpp"
#include "kernels/integrators/stops.hpp"
#include "kernels/measures/closest_approaches.hpp"
#include "kernels/measures/observers.hpp"

namespace orbitsweep::kernels {

/// Halts the lanes at the first event of either kind. It moves the bodies along the path.
template <class S, class Path>
KERNEL_OUTLINE void search_for_event_or_condition(S& s, const Path& path, const typename S::Real& length,
                                                  const typename S::Real& start,
                                                  const typename S::Mask& event_suspected,
                                                  const typename S::Mask& condition_suspected) {
  using Real = typename S::Real;
  March<Real> condition = {Real(0.0), Real(1.0)};
  if (s.program.stops.condition)
    condition = search_for_condition(s, path, length, start, condition_suspected);
  const auto holds = condition.event > 0.0;
  const Real until = select(holds, condition.reached * length, length);
  if (any(event_suspected)) {
    path.move(s, Real(0.0));
    start_interval(s);
    search_for_event(s, path, until, start, event_suspected);
  }
  if (any(holds)) halt_on_path(s, path, condition, length, start);
}

/// Watches an interval that began at the time `start`, with start_interval(), and has reached its end in
/// x and u. It may move the bodies along the path.
template <class S, class Path>
KERNEL_INLINE void watch_interval(S& s, const Path& path, const typename S::Real& length,
                                  const typename S::Real& start, typename S::Mask lanes) {
  using Real = typename S::Real;
  lanes = lanes && s.running();
  follow_radii(s, start + length);
  if (s.program.stops.record) record_encounters(s, path, length, start, lanes);
  const auto event_suspected = suspected_event(s, length, lanes) > 0.0;
  typename S::Mask condition_suspected(false);
  if (s.program.stops.condition) {
    for (int end = 0; end < 2; ++end) {
      read_condition_inputs_at(s, path, end == 0 ? Real(0.0) : length, start);
      if (end == 0) start_condition_interval(s, typename S::Mask(true));
    }
    condition_suspected = lanes && condition_may_hold(s, length);
  }
  const bool searched = any(event_suspected || condition_suspected);
  if (searched) search_for_event_or_condition(s, path, length, start, event_suspected, condition_suspected);
  if (s.program.observers == 0) return;
  if (searched || s.program.stops.condition) path.move(s, length);
  observe_interval(s, path, length, start, lanes);
}

/// The same for a path on which the bodies have not been placed. It leaves them at its end.
template <class S, class Path>
KERNEL_INLINE void watch_path(S& s, const Path& path, const typename S::Real& length,
                              const typename S::Real& start, const typename S::Mask& lanes) {
  const Stops stops = s.program.stops;
  // For an escape alone, the end mostly shows that the start is not needed.
  if (!stops.pairs && !stops.primary && !stops.condition && !stops.record && s.program.observers == 0) {
    path.move(s, length);
    const Farness<typename S::Real> farness(s.constants().escape_distance, length);
    bool is_far = false;
    s.each_planet([&](int i) { is_far = is_far || any(lanes && farness.may_have_left(s.bodies[i])); });
    if (!s.team.any(is_far)) return;
  }
  path.move(s, typename S::Real(0.0));
  start_interval(s);
  path.move(s, length);
  watch_interval(s, path, length, start, lanes);
}

}  // namespace orbitsweep::kernels
