// Runs the effects that change masses or orbits directly, and those that draw random numbers.
#pragma once

#include "kernels/forces/budget.hpp"
#include "kernels/math/random.hpp"

namespace orbitsweep::kernels {

/// Changes m alone; sum_masses() must follow.
template <class S>
KERNEL_STAGE void grow_masses(S& s, int effect, const typename S::Real& h) {
  with_effect(s, effect, [&](auto tag) {
    using Effect = decltype(tag);
    if constexpr (ChangesMass<Effect>) {
      s.each_body(true, [&](int i) {
        auto& m = s.bodies[i].m;
        if (s.is_on(effect, i)) m = fma(m, Effect::growth(values_of(s, effect, i), h), m);
      });
    }
  });
}

/// Stands for an effect where the masses that change are those which follow schedules.
inline constexpr int by_schedule = -1;

template <class S>
KERNEL_INLINE void set_mass_clock(S& s, const typename S::Real& time) {
  s.team.sync();
  s.once([&] { timing_state<typename S::Real>(s.program, s).mass_clock = time; });
}

/// Keeps every inertial position and velocity.
template <class S>
KERNEL_STAGE void change_masses(S& s, int effect, const typename S::Real& h) {
  find_heliocentric(s);
  const auto primary = primary_phase(s);
  if (effect == by_schedule) {
    // With a clock of its own this is an operator like any other, which keeps the scheme's order.
    const auto time = timing_state<typename S::Real>(s.program, s).mass_clock + h;
    set_mass_clock(s, time);
    follow_schedules(s, true, s.constants().epoch + time);
  } else {
    grow_masses(s, effect, h);
  }
  sum_masses(s);
  find_jacobi(s);
  place_centre(s, primary);
}

/// The change of position or of velocity in Scratch::shift shares out as an acceleration does.
template <class S>
KERNEL_STAGE void shift_with_reaction(S& s, Coordinates coordinates, bool of_position) {
  const auto shift = [&](int i) -> auto& {
    return of_position ? s.details[i].scratch.shift.r : s.details[i].scratch.shift.v;
  };
  clear_accelerations(s);
  add_with_reaction(s, coordinates, shift);
  each_jacobi_acceleration(s, ForceGroup{}, true, [&](int i, const auto& shared) { shift(i) = shared; });
}

template <class Effect, class Real>
KERNEL_OUTLINE Phase<Real> orbit_change(const Orbiter<Real>& body, const Real& h) {
  const Phase<Real> moved = Effect::moved(body, h);
  return {moved.r - body.r, moved.v - body.v};
}

template <class Effect, class S>
KERNEL_STAGE void change_orbits(S& s, int effect, const typename S::Real& h) {
  using Real = typename S::Real;
  const Coordinates coordinates = s.program.effects[effect].coordinates;
  const bool jacobi = coordinates == Coordinates::jacobi;
  if (!jacobi) find_heliocentric(s);
  const Source<Real> source = common_source(s, coordinates);
  s.each_planet([&](int i) {
    auto& shift = s.details[i].scratch.shift;
    shift.r = shift.v = zero_vector<Real>();
    if (!s.is_on(effect, i)) return;
    const auto move = [&](const Orbiter<Real>& body) { return orbit_change<Effect>(body, h); };
    const Phase<Real> change =
        jacobi ? move(jacobi_orbiter(s, effect, i))
               : about_source(s, effect, i, reference_for(s, i, coordinates, source), move);
    shift.r = if_present(s, i, change.r);
    shift.v = if_present(s, i, change.v);
  });
  if (!jacobi) {
    shift_with_reaction(s, coordinates, true);
    shift_with_reaction(s, coordinates, false);
  }
  s.each_planet([&](int i) {
    s.bodies[i].r += s.details[i].scratch.shift.r;
    s.bodies[i].v += s.details[i].scratch.shift.v;
    measure_distance(s.bodies[i]);
  });
}

template <class S>
KERNEL_STAGE void state_step(S& s, int effect, const typename S::Real& length) {
  const auto h = times_strength(s, effect, length);
  const auto change = [&] {
    with_effect(s, effect, [&](auto tag) {
      if constexpr (ChangesMass<decltype(tag)>) change_masses(s, effect, h);
      if constexpr (ChangesOrbit<decltype(tag)>) change_orbits<decltype(tag)>(s, effect, h);
    });
  };
  if (s.program.budget) {
    credit_change(s, effect, change);
  } else {
    change();
  }
}

/// Depends on the system, the effect, the body and the number of steps taken, and on nothing else.
template <class S>
KERNEL_OUTLINE TwoDraws<typename S::Real> normal_draws(const S& s, int effect, int i, int pair) {
  using Real = typename S::Real;
  const Real number = s.details[i].number;
  const Real block = floor(number * (1.0 / max_bodies));
  return to_normal(uniform_draws(
      DrawPlace<Real>{.key = s.constants().random_key,
                      .step = s.constants().steps_before_epoch + s.clock.steps,
                      .stream_low = fnma(Real(max_bodies), block, number) + 1.0 * effect * max_bodies,
                      .stream_high = block + 0x1p24 * pair}));
}

/// Moves the random processes on by h: not at all for 0, and to a fresh start for infinity.
template <class S>
KERNEL_STAGE void stir_noise(S& s, const typename S::Real& h) {
  const auto elapsed = s.program.adaptive ? s.adaptive.elapsed : s.clock.steps * s.constants().dt;
  set_time(s, s.constants().epoch + elapsed);
  each_effect(s.program.random_effects, [&](int effect) {
    with_effect(s, effect, [&](auto tag) {
      using Effect = decltype(tag);
      if constexpr (Random<Effect>) {
        s.each_planet([&](int i) {
          if (!s.is_on(effect, i)) return;
          Effect::stir(jacobi_orbiter(s, effect, i), {value_row(s, effect, i), typename S::Mask(true)}, h,
                       [&](int pair) { return normal_draws(s, effect, i, pair); });
        });
      }
    });
  });
}

}  // namespace orbitsweep::kernels
