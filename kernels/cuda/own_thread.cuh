// A system that one thread holds in its registers. It runs the lean tier's templates, with the number of
// planets known to the compiler, so that every pass over the bodies is unrolled.
//
// It takes only ordinary steps. Whatever is rare and large, such as the search for an event, makes it halt,
// and a team of the `packed` layout then takes those steps again.
#pragma once

#include <type_traits>

#include "kernels/cuda/thread_memory.hpp"
#include "kernels/fixed_program.hpp"
#include "kernels/integrators/operations.hpp"

namespace orbitsweep::kernels::cuda {

template <int planets>
struct OwnThread : Alone<double> {
  using ProgramView = FixedProgram<planets>;
};

template <int planets>
struct ThreadSystem : System<OwnThread<planets>, Tier::lean> {
  using System<OwnThread<planets>, Tier::lean>::System;
  static constexpr bool in_registers = true;

  /// One planet at a time, to save registers.
  template <class Work, class Take>
  KERNEL_INLINE void each_planet_in_stages(Take take) {
    this->template each_planet_through_stages<Work>(take);
  }
};

/// A system with stops. Registers are too few for its constants and details, so they are in shared memory.
template <int planets>
struct WatchedSystem : ThreadSystem<planets> {
  using ThreadSystem<planets>::ThreadSystem;

  [[nodiscard]] KERNEL_INLINE bool present(int i) const { return details[i].present != 0.0; }
  [[nodiscard]] KERNEL_INLINE const Constants<double>& constants() const { return *shared_constants; }

  Constants<double>* shared_constants = nullptr;
  WatchedDetail* details = nullptr;
};

/// Keeps the compiler from holding in registers what is in memory.
KERNEL_INLINE void forget_memory() { asm volatile("" ::: "memory"); }

/// Keeps it from working out before the loop, and then holding, all that follows from these numbers.
template <class... More>
KERNEL_INLINE void forget_values([[maybe_unused]] double& first, More&... more) {
#ifdef __CUDA_ARCH__
  asm volatile("" : "+d"(first));
#endif
  (forget_values(more), ...);
}

template <class S>
concept InRegisters = S::in_registers;
template <class S>
concept Watched = std::is_same_v<decltype(S::details), WatchedDetail*>;

/// Chosen over the general drift().
template <class S>
  requires InRegisters<S>
KERNEL_INLINE void drift(S& s, Operator op, const typename S::Real& h, const typename S::Real& /*start*/,
                         const typename S::Mask& /*watched*/) {
  s.each_planet([&](int i) {
    // It is zero already. Saying so frees its registers from one kick to the next.
    s.bodies[i].jacobi_acceleration = zero_vector<double>();
    if constexpr (Watched<S>) note_drift_start(s.bodies[i], s.details[i]);
  });
  if constexpr (Watched<S>) {
    s.each_body(true, [&](int i) {
      Body<double>& body = s.bodies[i];
      forget_values(body.m, body.gm, body.inner_mass, body.mu);
    });
  }
  plain_drift(s, op, h);
  if constexpr (Watched<S>) {
    forget_memory();
    find_heliocentric(s);
    if (suspected_event<DriftStart>(s, h, true) > 0.0) s.alarm = true;
    forget_memory();
    s.each_planet([&](int i) { s.bodies[i].inverse_inner_mass = s.details[i].inverse_inner_mass; });
  }
}

template <bool in_jacobi_coordinates, class S>
KERNEL_INLINE void add_forces_of_one_kind(S& s, const ForceGroup& group) {
  each_effect(group.effects, [&](int effect) {
    with_effect(s, effect, [&](auto tag) {
      using Effect = decltype(tag);
      if constexpr ((Effect::description.kind == EffectKind::reference_force) == in_jacobi_coordinates)
        add_force<Effect>(s, effect);
    });
  });
}

/// Chosen over the general one where registers are scarce. The two kinds of force have sums of their own, so
/// those in Jacobi coordinates can wait until x is no longer needed. With stops there is no room for them at
/// all.
template <class S>
  requires(InRegisters<S> && S::ProgramView::source_count > max_planets_with_stops_and_drag)
KERNEL_INLINE void add_forces(S& s, const ForceGroup& group) {
  add_forces_of_one_kind<false>(s, group);
  if constexpr (!Watched<S>) add_forces_of_one_kind<true>(s, group);
}

/// Chosen over the general one, which follows any step that was not ordinary.
template <class S>
  requires InRegisters<S>
KERNEL_INLINE void examine_encounters(S& s) {
  fail_lanes(s, true);
}

/// Takes `count` steps of the system in `record`, and returns true, or leaves the record as it was.
/// `shared` has a copy of its effects' values, and then the rest of thread_shared_words().
template <int planets, bool with_stops>
__device__ __forceinline__ bool take_ordinary_steps(const Program& program, const Record<double>& record,
                                                    double* shared, int count) {
  // The compiler keeps only those parts of these that the steps use.
  Header<double> header = *record.header;
  Body<double> bodies[planets + 1];
  KERNEL_UNROLL
  for (int i = 0; i <= planets; ++i) bodies[i] = record.bodies[i];
  Record<double> held = record;
  held.header = &header;
  held.bodies = bodies;
  held.values = shared;

  std::conditional_t<with_stops, WatchedSystem<planets>, ThreadSystem<planets>> s(
      {}, static_cast<const FixedProgram<planets>&>(program), held);
  if constexpr (with_stops) {
    s.shared_constants =
        reinterpret_cast<Constants<double>*>(shared + (program.layout.details - program.layout.values));
    *s.shared_constants = header.constants;
    s.details = reinterpret_cast<WatchedDetail*>(s.shared_constants + 1);
    s.each_body(true, [&](int i) {
      const Detail<double>& all = record.details[i];
      s.details[i] = {all.present,
                      all.radius,
                      all.hill_length,
                      all.hill_mass,
                      all.reach,
                      all.closest_approach,
                      bodies[i].inverse_inner_mass};
    });
  }
  take_fixed_steps(s, count);
  if (!s.running()) return false;

  record.header->clock = s.clock;
  s.each_planet([&](int i) {
    Body<double>& body = record.bodies[i];
    body.r = bodies[i].r;
    body.v = bodies[i].v;
    body.distance = bodies[i].distance;
    body.inverse_distance = bodies[i].inverse_distance;
    if constexpr (with_stops) record.details[i].closest_approach = s.details[i].closest_approach;
  });
  return true;
}

}  // namespace orbitsweep::kernels::cuda
