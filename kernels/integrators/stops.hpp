// Watching a stretch of motion for escapes, encounters and collisions.
//
// A cheap test says whether an interval may hold an event. If so, the same test is run on ever shorter
// pieces of the true path, where its margins vanish, until the event is pinned down or ruled out.
#pragma once

#include "kernels/integrators/dropping.hpp"
#include "kernels/measures/encounters.hpp"
#include "kernels/measures/observers.hpp"

namespace orbitsweep::kernels {

/// Events are located to this share of an interval.
inline constexpr double event_resolution = 0x1p-32;

template <class Real>
KERNEL_INLINE void start_interval_at(Detail<Real>& detail, const Vec3<Real>& x, const Vec3<Real>& u) {
  detail.from_x = x;
  detail.from_radial = dot(x, u);
}

/// Starts an interval at the present x and u.
template <class S>
KERNEL_STAGE void start_interval(S& s) {
  s.each_planet([&](int i) { start_interval_at(s.details[i], s.bodies[i].x, s.bodies[i].u); });
}

/// Where planet i began an interval, as start_interval() has noted it.
struct NotedStart {
  template <class S>
  KERNEL_INLINE static typename S::Vec position(const S& s, int i) {
    return s.details[i].from_x;
  }
  /// x.u
  template <class S>
  KERNEL_INLINE static typename S::Real radial(const S& s, int i) {
    return s.details[i].from_radial;
  }
};

/// Tells the pairs that were surely never within `reach` over an interval of the given length.
/// Its bound is above (reach + sqrt(2) speed length)^2, and needs no root.
template <class Real>
struct Nearness {
  KERNEL_INLINE Nearness(const Real& reach, const Real& length)
      : at_rest(1.25 * (reach * reach)), for_speed(10.0 * (length * length)) {}

  [[nodiscard]] KERNEL_INLINE MaskOf<Real> may_have_met(const Body<Real>& a, const Body<Real>& b) const {
    return norm2(a.x - b.x) < fma(for_speed, norm2(a.u - b.u), at_rest);
  }

  Real at_rest, for_speed;
};

template <class Real>
struct Approach {
  Real estimate, at_least;
};

/// The least distance of two planets over the interval, from the chord and how the path bends from it.
template <class Start, class S>
KERNEL_INLINE Approach<typename S::Real> approach(const S& s, int i, int j, const typename S::Real& length) {
  using Real = typename S::Real;
  const Vec3<Real> end = s.bodies[i].x - s.bodies[j].x;
  const Vec3<Real> chord = end - (Start::position(s, i) - Start::position(s, j));
  const Vec3<Real> bend = fnma(length, s.bodies[i].u - s.bodies[j].u, chord);
  const Real back = min(max(dot(end, chord) / norm2(chord), Real(0.0)), Real(1.0));
  const Vec3<Real> nearest = fnma(back, chord, end);
  // A parabola strays by a quarter of `bend`; twice that allows for the terms beyond.
  return {norm(fma(back * (1.0 - back), bend, nearest)), fnma(Real(0.5), norm(bend), norm(nearest))};
}

template <class Real>
KERNEL_INLINE Real meeting_code(const Real& at_least, const Real& contact, const Real& limit, int i, int j) {
  const Real code = select(contact >= limit, Real(halt_code(HaltKind::collision, i, j)),
                           Real(halt_code(HaltKind::encounter, i, j)));
  return select(at_least < limit && limit > 0.0, code, Real(0.0));
}

/// `hill_radii` mutual Hill radii of two planets at the places position(i), or 0 for a body and its primary.
/// The radii of the start count for no more than twice the present ones, since orbits and masses change.
template <class S, class Position>
KERNEL_INLINE typename S::Real hill_limit(const S& s, int i, int j, Position position) {
  using Real = typename S::Real;
  if (!are_strangers(s, i, j)) return 0.0;
  const int centre = primary_of(s, i) == primary_of(s, j) ? primary_of(s, i) : 0;
  const Vec3<Real> origin = centre == 0 ? zero_vector<Real>() : position(centre);
  const Real twice_present = (norm(position(i) - origin) + norm(position(j) - origin)) *
                             cbrt<Real>((s.bodies[i].m + s.bodies[j].m) / (3.0 * s.bodies[centre].m));
  if (s.program.stops.hill_by_distance) return 0.5 * s.constants().hill_radii * twice_present;
  const auto& own = s.details[i];
  const auto& other = s.details[j];
  const Real at_start = (own.hill_length + other.hill_length) * cbrt<Real>(own.hill_mass + other.hill_mass);
  return s.constants().hill_radii * min(twice_present, at_start);
}

/// By present distances, no planet's Hill limit with another is more than this share of its own distance.
template <class S>
KERNEL_OUTLINE typename S::Real hill_reach_per_distance(const S& s) {
  using Real = typename S::Real;
  Real heaviest = 0.0;
  s.each_source([&](int j) { heaviest = max(s.bodies[j].m, heaviest); });
  const Real share = s.constants().hill_radii * cbrt<Real>(2.0 * heaviest / (3.0 * s.bodies[0].m));
  // The other planet may be farther out, by as much as the limit itself.
  return select(share < 2.0, share / (1.0 - 0.5 * share), Real(infinity));
}

/// No body on a Kepler orbit was farther out than this, since it was slower wherever it was farther.
template <class Real>
KERNEL_INLINE Real farthest_bound(const Real& r, const Real& v2, const Real& length) {
  return fma(1.25 * abs(length), sqrt(v2), r);
}

/// The largest distance at which a pair in planet i's row can have met in the interval.
template <class S, class Real = typename S::Real>
KERNEL_INLINE Real reach_of(const S& s, int i, const Real& hill_share, const Real& length) {
  if (!s.program.stops.hill_by_distance) return s.details[i].reach;
  const Body<Real>& body = s.bodies[i];
  return max(hill_share * farthest_bound(norm(body.x), norm2(body.u), length), s.details[i].reach);
}

/// visit(j, lanes) for each body j in planet i's row that may have been within `reach` of it. A massive
/// body's row has the massive ones before it; a massless one's has them all.
template <class S, class Visit>
KERNEL_INLINE void each_near_pair(const S& s, int i, const typename S::Real& reach,
                                  const typename S::Real& length, const typename S::Mask& lanes,
                                  Visit visit) {
  const Nearness<typename S::Real> nearness(reach, length);
  KERNEL_UNROLL
  for (int k = 0; k < s.program.source_count; ++k) {
    const int j = s.program.sources[k];
    if (s.program.massive[i] && j >= i) break;
    const auto near = lanes && nearness.may_have_met(s.bodies[i], s.bodies[j]);
    if (any(near)) visit(j, near && s.present(j));
  }
}

/// The distance at which two bodies halt the run, leaving Hill radii aside.
template <class S>
KERNEL_INLINE typename S::Real halting_distance(const S& s, const typename S::Real& contact) {
  return s.program.stops.record ? contact : max(contact, s.constants().min_distance);
}

/// Also keeps the closest approach, which the limit bounds since the run would end there.
template <class Start, class S>
KERNEL_OUTLINE typename S::Real examine_pair(S& s, int i, int j, const typename S::Real& reach,
                                             const typename S::Real& length, const typename S::Mask& lanes) {
  using Real = typename S::Real;
  auto& own = s.details[i];
  const Approach<Real> closest = approach<Start>(s, i, j, length);
  const Real contact = own.radius + s.details[j].radius;
  Real limit = halting_distance(s, contact);
  const auto in_reach = lanes && min(closest.at_least, closest.estimate) < reach;
  if (s.program.stops.hill && !s.program.stops.record && any(in_reach)) {
    const Real at_end = hill_limit(s, i, j, [&](int k) { return s.bodies[k].x; });
    const Real at_start = hill_limit(s, i, j, [&](int k) { return Start::position(s, k); });
    limit = select(in_reach, max(max(at_start, at_end), limit), limit);
  }
  own.closest_approach =
      select(lanes, min(max(limit, closest.estimate), own.closest_approach), own.closest_approach);
  return select(lanes, meeting_code(closest.at_least, contact, limit, i, j), Real(0.0));
}

/// Only the system's closest approach is reported. Once each row knows it, fewer pairs need to be examined.
template <class S>
KERNEL_STAGE void share_closest_approach(S& s, const typename S::Mask& lanes) {
  typename S::Real least = infinity;
  s.each_planet([&](int i) { least = min(s.details[i].closest_approach, least); });
  least = -s.largest(-least);
  s.each_planet(
      [&](int i) { s.details[i].closest_approach = select(lanes, least, s.details[i].closest_approach); });
}

/// If so, the body may have passed either apse, whichever way it moved at the interval's ends.
template <class Real>
KERNEL_INLINE MaskOf<Real> over_half_a_turn(const Real& r, const Real& v2, const Real& mu,
                                            const Real& length) {
  const Real beta = 2.0 * mu / r - v2;
  return length * length * beta * beta * beta > 9.0 * mu * mu;
}

/// A body escapes when it is beyond the limit and outbound: at the interval's end, or before an apocentre.
template <class Start, class S>
KERNEL_INLINE typename S::Real examine_escape(const S& s, int i, const typename S::Real& length) {
  using Real = typename S::Real;
  const Body<Real>& body = s.bodies[i];
  const Real limit = s.constants().escape_distance;
  const Real r2 = norm2(body.x);
  const Real r = sqrt(r2);
  const Real v2 = norm2(body.u);
  const Real radial = dot(body.x, body.u);
  auto escapes = r2 > limit * limit && radial * s.constants().dt > 0.0;
  // A body that starts at its apocentre is not outbound, whatever the round-off.
  const auto turned =
      Start::radial(s, i) * length > 0x1p-44 * r * sqrt(v2) * abs(length) && radial * length <= 0.0;
  escapes = escapes || (farthest_bound(r, v2, length) > limit &&
                        (turned || over_half_a_turn(r, v2, s.bodies[0].gm + body.gm, length)));
  return select(escapes, Real(halt_code(HaltKind::escape, i, 0)), Real(0.0));
}

/// A plunge can be over well inside one step, so the test is on the conic and not on the chord.
template <class S>
KERNEL_INLINE typename S::Mask plunges(const S& s, int i) {
  using Real = typename S::Real;
  const Body<Real>& body = s.bodies[i];
  const Real r2 = norm2(body.x);
  const Real v2 = norm2(body.u);
  const Real radial = dot(body.x, body.u);
  // The margin is for the other planets' pull, which the conic leaves out.
  const Real wide = 1.25 * max(s.details[0].radius + s.details[i].radius, s.constants().min_distance);
  return fms(r2, v2, radial * radial) <= wide * fma(wide, v2, 2.0 * (s.bodies[0].gm + body.gm));
}

template <class Start, class S>
KERNEL_INLINE typename S::Real examine_plunge(const S& s, int i, const typename S::Real& length) {
  using Real = typename S::Real;
  const Body<Real>& body = s.bodies[i];
  const Real contact = s.details[0].radius + s.details[i].radius;
  const Real limit = halting_distance(s, contact);
  const Real r = norm(body.x);
  const Real v2 = norm2(body.u);
  const Real radial = dot(body.x, body.u);
  const Real mu = s.bodies[0].gm + body.gm;
  const auto passed =
      (Start::radial(s, i) * length < 0.0 && radial * length >= 0.0) || over_half_a_turn(r, v2, mu, length);
  const Real travel = abs(length) * sqrt(v2 + 2.0 * mu / limit);
  return meeting_code(select(passed, r - travel, r), contact, limit, i, 0);
}

/// Tells, with no square root, the bodies whose farthest_bound() is surely within the limit.
template <class Real>
struct Farness {
  KERNEL_INLINE Farness(const Real& limit, const Real& length)
      : threshold(0.8 * limit * limit), for_speed(6.25 * (length * length)) {}

  [[nodiscard]] KERNEL_INLINE MaskOf<Real> may_have_left(const Body<Real>& body) const {
    return fma(for_speed, norm2(body.u), norm2(body.x)) > threshold;
  }

  Real threshold, for_speed;
};

/// The code of an escape or a plunge that the interval may hold, or 0.
template <class Start, class S>
KERNEL_OUTLINE typename S::Real examine_apses(const S& s, int i, const typename S::Real& length) {
  using Real = typename S::Real;
  Real code = 0.0;
  const Farness<Real> farness(s.constants().escape_distance, length);
  if (const auto far = farness.may_have_left(s.bodies[i]); s.program.stops.escape && any(far))
    code = select(far, examine_escape<Start>(s, i, length), code);
  if (const auto low = plunges(s, i); s.program.stops.primary && any(low))
    code = max(code, select(low, examine_plunge<Start>(s, i, length), Real(0.0)));
  return code;
}

/// The code of an event that the interval ending at the present x and u may hold, or 0.
template <class Start = NotedStart, class S>
KERNEL_STAGE typename S::Real suspected_event(S& s, const typename S::Real& length,
                                              const typename S::Mask& lanes) {
  using Real = typename S::Real;
  const Stops stops = s.program.stops;
  const Farness<Real> farness(s.constants().escape_distance, length);
  const Real hill_share = stops.hill_by_distance ? hill_reach_per_distance(s) : Real(0.0);
  Real code = 0.0;
  s.each_planet([&](int i) {
    const auto here = s.program.loses_bodies ? lanes && s.present(i) : lanes;
    const Body<Real>& body = s.bodies[i];
    // One test for both, which share their sums. With no escape distance, no body is far.
    if (stops.primary ? any(plunges(s, i) || farness.may_have_left(body))
                      : stops.escape && any(farness.may_have_left(body)))
      code = max(code, select(here, examine_apses<Start>(s, i, length), Real(0.0)));
    if (!stops.pairs) return;
    const Real reach = reach_of(s, i, hill_share, length);
    each_near_pair(s, i, max(reach, s.details[i].closest_approach), length, here,
                   [&](int j, const auto& near) {
                     code = max(code, examine_pair<Start>(s, i, j, reach, length, near));
                   });
  });
  return s.team.any(any(code > 0.0)) ? s.largest(code) : code;
}

/// The code of the event that a march found, or 0, and the share of the interval at which it did.
template <class Real>
struct March {
  Real event, reached;
};

/// Goes through an interval in pieces, which shrink while test(from, to, lanes) gives a code above 0.
/// pass(lanes) follows each test, with the lanes in which the next piece starts at `to`.
template <class S, class Test, class Pass>
KERNEL_INLINE March<typename S::Real> march(S& s, typename S::Mask searching, Test test, Pass pass) {
  using Real = typename S::Real;
  Real cleared = 0.0;
  Real width = 0.5;
  Real event = 0.0;
  typename S::Mask last_was_clear(false);
  for (int trial = 0; trial < 1024 && any(searching); ++trial) {
    const Real end = min(cleared + width, Real(1.0));
    const Real code = test(cleared, end, searching);
    const auto clear = searching && code == 0.0;
    const auto found = searching && !clear && width <= event_resolution;
    pass(clear);
    event = select(found, code, event);
    cleared = select(clear || found, end, cleared);
    width = width * select(clear, select(last_was_clear, Real(2.0), Real(1.0)), Real(0.5));
    last_was_clear = clear;
    searching = searching && !found && cleared < 1.0;
    ++s.inner_steps;
  }
  return {event, cleared};
}

template <class S, class Path>
KERNEL_INLINE void halt_on_path(S& s, const Path& path, const March<typename S::Real>& found,
                                const typename S::Real& length, const typename S::Real& start) {
  path.move(s, found.reached * length);
  path.settle(s, found.reached * length);
  keep_state(s, found.event > 0.0, fma(found.reached, length, start));
  halt_lanes(s, found.event > 0.0, found.event);
}

/// Marches along the path in the suspected lanes, halting them at their first event.
template <class S, class Path>
KERNEL_OUTLINE void search_for_event(S& s, const Path& path, const typename S::Real& length,
                                     const typename S::Real& start, const typename S::Mask& suspected) {
  using Real = typename S::Real;
  const auto test = [&](const Real& from, const Real& to, const typename S::Mask& searching) {
    path.move(s, to * length);
    follow_radii(s, fma(to, length, start));
    const auto pinned = searching && to - from <= event_resolution;
    // A body that is about to be dropped is not there when the observers see the interval.
    if (s.program.observers != 0 && any(pinned)) offer_piece(s, Real(0.0), pinned, pinned);
    for (;;) {
      const Real code = suspected_event(s, (to - from) * length, searching);
      if (s.program.layout.losses == 0 || !any(pinned) ||
          !drop_massless(s, select(pinned, code, Real(0.0)), fma(to, length, start)))
        return code;
    }
  };
  const March<Real> found = march(s, suspected, test, [&](const typename S::Mask& clear) {
    s.each_planet([&](int i) {
      auto& detail = s.details[i];
      detail.from_x = select(clear, s.bodies[i].x, detail.from_x);
      detail.from_radial = select(clear, dot(s.bodies[i].x, s.bodies[i].u), detail.from_radial);
    });
  });
  if (any(found.event > 0.0)) halt_on_path(s, path, found, length, start);
}

}  // namespace orbitsweep::kernels
