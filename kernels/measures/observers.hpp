// Shows the integrator's path to the effects that follow a distance between two bodies.
//
// An observer glances at the end of each interval. If it asks for more, it is given the interval in pieces,
// each as short as it needs. All bodies share those pieces, so the cost does not grow with their number
// squared.
#pragma once

#include "kernels/forces/evaluate.hpp"

namespace orbitsweep::kernels {

/// visit(effect's tag, separation, the pair's G m, state) for each planet of each observer. Needs x and u.
template <class S, class Visit>
KERNEL_INLINE void each_observed_pair(S& s, const typename S::Mask& lanes, Visit visit) {
  using Real = typename S::Real;
  each_effect(s.program.observers, [&](int effect) {
    with_effect(s, effect, [&](auto tag) {
      if constexpr (decltype(tag)::description.kind == EffectKind::observer) {
        s.each_planet([&](int i) {
          Real* row = value_row(s, effect, i);
          constexpr int partner = decltype(tag)::partner;
          const int named = values_of(s, effect, i).given(partner) ? named_body(row[partner]) : -1;
          const auto [from, mass] = source_for(s, i, named < 0 ? own_primary : named);
          const auto here = lanes && s.present(i) && s.present(named < 0 ? 0 : named);
          visit(tag, Phase<Real>{s.bodies[i].x - from.r, s.bodies[i].u - from.v},
                fma(s.constants().G, mass, s.bodies[i].gm), State<Real>{row, here});
        });
      }
    });
  });
}

/// Shows the end of an interval of length h. Returns the lanes in which an observer asks for more.
template <class S, class Real = typename S::Real>
KERNEL_OUTLINE typename S::Mask show_end(S& s, const Real& h, const typename S::Mask& lanes) {
  Real asked = 0.0;
  each_observed_pair(s, lanes, [&](auto tag, const Phase<Real>& to, const Real& mu, const State<Real>& own) {
    asked = select(decltype(tag)::glance(to, mu, h, own) && own.lanes, Real(1.0), asked);
  });
  return s.largest(asked) > 0.0;
}

/// Offers the piece that ends at the present x and u. Returns the lanes in which it was taken.
template <class S, class Real = typename S::Real>
KERNEL_OUTLINE typename S::Mask offer_piece(S& s, const Real& h, const typename S::Mask& lanes,
                                            const typename S::Mask& is_shortest) {
  Real refused = 0.0;
  each_observed_pair(
      s, lanes, [&](auto tag, const Phase<Real>& to, const Real& /*mu*/, const State<Real>& own) {
        refused = select(own.lanes && decltype(tag)::needs_shorter(to, h, own), Real(1.0), refused);
      });
  const auto content = s.largest(refused) == 0.0;
  const auto taken = lanes && (content || is_shortest);
  each_observed_pair(s, taken,
                     [&](auto tag, const Phase<Real>& to, const Real& /*mu*/, const State<Real>& own) {
                       decltype(tag)::take_piece(to, h, own);
                     });
  return taken;
}

/// For an interval that began at the time `start`, in the lanes that were running then. It ends early in a
/// lane that has halted in it. The bodies must be at its end, and are left there.
template <class S, class Path, class Real = typename S::Real>
KERNEL_OUTLINE void observe_interval(S& s, const Path& path, const Real& whole, const Real& start,
                                     const typename S::Mask& lanes) {
  const auto halted = lanes && s.halt.kept != 0.0;
  const Real length = select(halted, s.halt.at - start, whole);
  if (any(halted)) path.move(s, length);
  auto following = show_end(s, length, lanes);
  if (!any(following || halted)) return;
  Real reached = 0.0;
  Real width = 0.0;
  while (any(following)) {
    // The other lanes wait at the end, so that the last piece leaves them all there.
    const Real end = select(following, min(reached + width, Real(1.0)), Real(1.0));
    path.move(s, end * length);
    const auto taken = offer_piece(s, (end - reached) * length, following, width < 0x1p-40);
    reached = select(taken, end, reached);
    width = select(width == 0.0, Real(1.0), select(taken, width, 0.5 * width));
    // The next piece may be as long as the largest power of two that its start is a multiple of.
    width = select(taken && floor(reached / (2.0 * width)) * (2.0 * width) == reached, 2.0 * width, width);
    following = following && reached < 1.0;
    ++s.inner_steps;
  }
  if (any(halted)) path.move(s, whole);
}

}  // namespace orbitsweep::kernels
