// Watching a stretch of motion for escapes, encounters and collisions.
//
// A cheap test says whether an interval may hold an event. If so, the same test is run on ever shorter
// pieces of the true path, where its margins vanish, until the event is pinned down or ruled out.
#pragma once

#include "kernels/integrators/halting.hpp"

namespace orbitsweep::kernels {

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
template <class Real>
struct Nearness {
  KERNEL_INLINE Nearness(const Real& reach, const Real& length)
      : at_rest(2.0 * (reach * reach)), for_speed(4.0 * (length * length)) {}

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

/// Also keeps the closest approach, which the limit bounds since the run would end there.
template <class Start, class S>
KERNEL_OUTLINE typename S::Real examine_pair(S& s, int i, int j, const typename S::Real& length,
                                             const typename S::Mask& lanes) {
  using Real = typename S::Real;
  auto& own = s.details[i];
  const auto& other = s.details[j];
  const Approach<Real> closest = approach<Start>(s, i, j, length);
  const Real contact = own.radius + other.radius;
  Real limit = max(contact, s.constants().min_distance);
  const auto in_reach = lanes && min(closest.at_least, closest.estimate) < own.reach;
  if (s.program.stops.hill && any(in_reach)) {
    const Real hill_radius =
        (own.hill_length + other.hill_length) * cbrt<Real>(own.hill_mass + other.hill_mass);
    limit = select(in_reach, max(s.constants().hill_radii * hill_radius, limit), limit);
  }
  own.closest_approach =
      select(lanes, min(max(limit, closest.estimate), own.closest_approach), own.closest_approach);
  return select(lanes, meeting_code(closest.at_least, contact, limit, i, j), Real(0.0));
}

/// A plunge can be over well inside one step, so the test is on the conic and not on the chord.
template <class S>
KERNEL_INLINE typename S::Mask plunges(const S& s, int i, const typename S::Real& r2) {
  using Real = typename S::Real;
  const Body<Real>& body = s.bodies[i];
  const Real v2 = norm2(body.u);
  const Real radial = dot(body.x, body.u);
  // The margin is for the other planets' pull, which the conic leaves out.
  const Real wide = 1.25 * max(s.details[0].radius + s.details[i].radius, s.constants().min_distance);
  return fms(r2, v2, radial * radial) <= wide * fma(wide, v2, 2.0 * (s.bodies[0].gm + body.gm));
}

template <class Start, class S>
KERNEL_OUTLINE typename S::Real examine_plunge(const S& s, int i, const typename S::Real& length) {
  using Real = typename S::Real;
  const Body<Real>& body = s.bodies[i];
  const Real contact = s.details[0].radius + s.details[i].radius;
  const Real limit = max(contact, s.constants().min_distance);
  const Real r = norm(body.x);
  const Real v2 = norm2(body.u);
  const Real radial = dot(body.x, body.u);
  const Real mu = s.bodies[0].gm + body.gm;
  const Real beta = 2.0 * mu / r - v2;
  const auto over_half_a_turn = length * length * beta * beta * beta > 9.0 * mu * mu;
  const auto passed = (Start::radial(s, i) * length < 0.0 && radial * length >= 0.0) || over_half_a_turn;
  const Real travel = abs(length) * sqrt(v2 + 2.0 * mu / limit);
  return meeting_code(select(passed, r - travel, r), contact, limit, i, 0);
}

/// The code of an event that the interval ending at the present x and u may hold, or 0.
template <class Start = NotedStart, class S>
KERNEL_STAGE typename S::Real suspected_event(S& s, const typename S::Real& length,
                                              const typename S::Mask& lanes) {
  using Real = typename S::Real;
  const Stops stops = s.program.stops;
  const Real escape2 = s.constants().escape_distance * s.constants().escape_distance;
  Real code = 0.0;
  s.each_planet([&](int i) {
    const auto here = s.program.loses_bodies ? lanes && s.present(i) : lanes;
    const Real r2 = norm2(s.bodies[i].x);
    if (stops.escape && any(r2 > escape2)) {
      code = max(code, select(here && r2 > escape2, Real(halt_code(HaltKind::escape, i, 0)), Real(0.0)));
    }
    if (stops.primary) {
      const auto low = plunges(s, i, r2);
      if (any(low)) code = max(code, select(here && low, examine_plunge<Start>(s, i, length), Real(0.0)));
    }
    if (!stops.pairs) return;
    const Nearness<Real> nearness(max(s.details[i].reach, s.details[i].closest_approach), length);
    // A massive body's row has the massive ones before it; a massless one's has them all.
    for (int k = 0; k < s.program.source_count; ++k) {
      const int j = s.program.sources[k];
      if (s.program.massive[i] && j >= i) break;
      const auto near = here && nearness.may_have_met(s.bodies[i], s.bodies[j]);
      if (any(near)) code = max(code, examine_pair<Start>(s, i, j, length, near && s.present(j)));
    }
  });
  return s.team.any(any(code > 0.0)) ? s.largest(code) : code;
}

/// Marches along the path in the suspected lanes, halting them at their first event.
template <class S, class Path>
KERNEL_OUTLINE void search_for_event(S& s, const Path& path, const typename S::Real& length,
                                     const typename S::Real& start, typename S::Mask searching) {
  using Real = typename S::Real;
  constexpr double resolution = 0x1p-32;
  Real cleared = 0.0;
  Real width = 0.5;
  Real event = 0.0;
  typename S::Mask last_was_clear(false);
  for (int trial = 0; trial < 1024 && any(searching); ++trial) {
    const Real end = min(cleared + width, Real(1.0));
    path.move(s, end * length);
    const Real code = suspected_event(s, (end - cleared) * length, searching);
    const auto clear = searching && code == 0.0;
    const auto found = searching && !clear && width <= resolution;
    s.each_planet([&](int i) {
      auto& detail = s.details[i];
      detail.from_x = select(clear, s.bodies[i].x, detail.from_x);
      detail.from_radial = select(clear, dot(s.bodies[i].x, s.bodies[i].u), detail.from_radial);
    });
    event = select(found, code, event);
    cleared = select(clear || found, end, cleared);
    width = width * select(clear, select(last_was_clear, Real(2.0), Real(1.0)), Real(0.5));
    last_was_clear = clear;
    searching = searching && !found && cleared < 1.0;
    ++s.inner_steps;
  }
  if (!any(event > 0.0)) return;
  path.move(s, cleared * length);
  path.settle(s, cleared * length);
  keep_state(s, event > 0.0, fma(cleared, length, start));
  halt_lanes(s, event > 0.0, event);
}

/// Watches an interval that began at the time `start`, with start_interval(), and has reached its end in
/// x and u. Returns whether it has moved the bodies along the path.
///
/// A Path has move(s, time), which sets x and u, and settle(s, time), which then sets the Jacobi state.
template <class S, class Path>
KERNEL_INLINE bool watch_interval(S& s, const Path& path, const typename S::Real& length,
                                  const typename S::Real& start, const typename S::Mask& lanes) {
  const auto suspected = suspected_event(s, length, lanes && s.running()) > 0.0;
  if (!any(suspected)) return false;
  search_for_event(s, path, length, start, suspected);
  return true;
}

}  // namespace orbitsweep::kernels
