// Schedules and `strength`, for all effects alike.
//
// Whenever the time that effects read is set, the scheduled words of their rows are written anew, so no
// effect knows of schedules. What is written depends on the time alone, and so needs no checkpoint.
#pragma once

#include "kernels/effects/formula.hpp"
#include "kernels/evolving.hpp"
#include "kernels/forces/orbiters.hpp"
#include "kernels/forces/timing_state.hpp"

namespace orbitsweep::kernels {

template <class S>
KERNEL_INLINE Piece<typename S::Real>& piece_of(const S& s, int schedule) {
  return s.template part<Piece>(s.program.layout.pieces)[schedule];
}

/// For one thread. Gives each lane the piece of the schedule that holds at its time.
template <class S>
KERNEL_INLINE void find_pieces(S& s, int schedule, const typename S::Real& t) {
  using Real = typename S::Real;
  Piece<Real>& piece = piece_of(s, schedule);
  const auto holds = piece.from <= t && t < piece.until;
  if (all(holds)) return;
  const Real stale = select(holds, Real(0.0), Real(1.0));
  for (int k = 0; k < lane_count<Real>; ++k) {
    if (lane(stale, k) == 0) continue;
    const LaneSchedule<Real> knots(s.program, s, schedule, k);
    const Piece<double> found =
        piece_at(knots.slot.count, knots, knots.slot.interpolation, knots.scaling(), lane(t, k));
    set_lane(piece.from, k, found.from);
    set_lane(piece.until, k, found.until);
    set_lane(piece.origin, k, found.origin);
    for (int power = 0; power < 4; ++power) set_lane(piece.coefficients[power], k, found.coefficients[power]);
  }
}

/// Sets either the scheduled masses, after which sum_masses() must follow, or all else that is scheduled.
template <class S>
KERNEL_OUTLINE void follow_schedules(S& s, bool masses, const typename S::Real& t) {
  using Real = typename S::Real;
  const Timing& timing = s.program.timing;
  const auto each_follower = [&](auto visit) {
    for (int k = 0; k < timing.follower_count; ++k) {
      if ((timing.followers[k].kind == Follower::Kind::mass) == masses) visit(timing.followers[k]);
    }
  };
  s.once([&] { each_follower([&](const Follower& follower) { find_pieces(s, follower.schedule, t); }); });
  each_follower([&](const Follower& follower) {
    Real value = piece_of(s, follower.schedule).at(t);
    if (follower.kind == Follower::Kind::rate) value = 1.0 / value;
    if (follower.kind == Follower::Kind::logarithm) value = log<Real>(value);
    // Round-off may pass 0 on the way there.
    if (follower.kind >= Follower::Kind::radius) value = max(Real(0.0), value);
    const int end = follower.first_body + follower.body_count;
    for (int i = follower.first_body + s.team.rank(); i < end; i += s.team.size()) {
      if (follower.kind == Follower::Kind::mass) {
        s.bodies[i].m =
            select(s.present(i), value + timed_body<Real>(s.program, s, i).gained_mass, Real(0.0));
      } else if (follower.kind == Follower::Kind::radius) {
        s.details[i].radius = value;
      } else {
        value_row(s, follower.effect, i)[follower.word] = value;
      }
    }
  });
  s.team.sync();
}

template <class S>
KERNEL_INLINE bool has_strength(const S& s, int effect) {
  return S::full && has_bit(s.program.timing.strengths, effect);
}

template <class S>
KERNEL_INLINE typename S::Real& strength_of(const S& s, int effect) {
  return *s.words_from(s.program.layout.strengths + effect);
}

template <class S>
KERNEL_INLINE typename S::Real times_strength(const S& s, int effect, const typename S::Real& value) {
  return has_strength(s, effect) ? strength_of(s, effect) * value : value;
}

/// A force that is off does no harm where its formula has no value.
template <class S>
KERNEL_INLINE typename S::Vec strengthened(const S& s, int effect, const typename S::Vec& force) {
  const auto& strength = strength_of(s, effect);
  return select(strength == 0.0, zero_vector<typename S::Real>(), strength * force);
}

template <class S>
KERNEL_OUTLINE void follow_time(S& s) {
  using Real = typename S::Real;
  Real& followed_at = timing_state<Real>(s.program, s).followed_at;
  if (all(followed_at == s.now)) return;
  s.team.sync();
  s.once([&] {
    followed_at = s.now;
    for (int effect = 0; effect < s.program.effect_count; ++effect) {
      if (!has_strength(s, effect)) continue;
      // A strength is compiled as the z of a force that reads only the time and the study's numbers.
      const Stretch code = s.program.timing.strength_code[effect];
      Orbiter<Real> nobody = jacobi_orbiter(s, effect, 1);
      nobody.values.row = s.words_from(s.program.layout.formula_values);
      nobody.code = s.program.code + code.first;
      nobody.code_size = code.count;
      strength_of(s, effect) = Formula::acceleration(nobody).z;
    }
  });
  if (s.program.timing.follower_count > 0) follow_schedules(s, false, s.now);
}

/// Sets the time that effects read, and all that follows it but masses.
template <class S>
KERNEL_INLINE void set_time(S& s, const typename S::Real& t) {
  s.now = t;
  if constexpr (S::full) {
    if (s.program.timing.any) follow_time(s);
  }
}

/// Before radii are read by the stops, `time` after the epoch.
template <class S>
KERNEL_INLINE void follow_radii(S& s, const typename S::Real& time) {
  if constexpr (S::full) {
    if (s.program.timing.radii) set_time(s, s.constants().epoch + time);
  }
}

/// Puts the accelerations so far aside, so that a force's own can be scaled with no loss of digits.
template <class S>
KERNEL_OUTLINE void set_accelerations_aside(S& s) {
  using Real = typename S::Real;
  s.once([&] { timed_body<Real>(s.program, s, 0).acceleration = s.net_force; });
  s.net_force = zero_vector<Real>();
  s.each_planet([&](int i) {
    Body<Real>& body = s.bodies[i];
    TimedBody<Real>& aside = timed_body<Real>(s.program, s, i);
    aside.acceleration = body.acceleration;
    aside.jacobi_acceleration = body.jacobi_acceleration;
    body.acceleration = body.jacobi_acceleration = zero_vector<Real>();
  });
}

/// Scales what the effect has added since, and adds what was put aside.
template <class S>
KERNEL_OUTLINE void apply_strength(S& s, int effect) {
  using Real = typename S::Real;
  const auto joined = [&](const Vec3<Real>& own, const Vec3<Real>& rest) {
    return rest + strengthened(s, effect, own);
  };
  s.net_force = joined(s.net_force, timed_body<Real>(s.program, s, 0).acceleration);
  s.each_planet([&](int i) {
    Body<Real>& body = s.bodies[i];
    const TimedBody<Real>& aside = timed_body<Real>(s.program, s, i);
    body.acceleration = joined(body.acceleration, aside.acceleration);
    body.jacobi_acceleration = joined(body.jacobi_acceleration, aside.jacobi_acceleration);
  });
  if (!has_bit(s.program.evolving_effects, effect)) return;
  s.each_body(true, [&](int i) {
    Vec3<Real>& rate = evolving_state(s, effect, i).work.rate;
    if (s.is_on(effect, i)) rate = strengthened(s, effect, rate);
  });
}

}  // namespace orbitsweep::kernels
