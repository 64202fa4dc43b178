// Steps several records of a narrow kernel together, for the programs that are Program::batched.
//
// A step of two or three planets is one long chain of operations, which leaves most of a processor idle. Here
// each short stage of the step is taken for all the records in turn, so that the processor overlaps them. The
// stages are the lean tier's own. Whatever is rare is left to the narrow kernel.
#pragma once

#include "kernels/cpu/kernel.hpp"
#include "kernels/fixed_program.hpp"
#include "kernels/integrators/operations.hpp"

namespace orbitsweep::kernels {

template <class Number, class View>
struct AloneWith : Alone<Number> {
  using ProgramView = View;
};

/// For a kick that has no forces left to evaluate.
template <class View, bool with_jacobi_part>
struct WithoutForces : View {
  static constexpr ForceGroup with_gravity = {.adds_jacobi = with_jacobi_part};
};

template <class Real, int planets, int with_mass>
class CpuBatch {
 public:
  KERNEL_INLINE CpuBatch(const CpuKernel& narrow, const Program& program, double* records)
      : narrow_(narrow),
        program_(static_cast<const View&>(program)),
        systems_{system_at(records, 0), system_at(records, 1), system_at(records, 2), system_at(records, 3)} {
  }

  /// As advance() does.
  KERNEL_OUTLINE int advance(int limit) {
    int taken = 0;
    while (taken < limit) {
      int count = limit - taken;
      for (const S& s : systems_)
        count = all(s.running()) ? steps_in_stretch(s.header->goal, s.clock, count) : 0;
      if (count == 0) break;
      taken += take_steps(count);
      for (S& s : systems_) {
        sample_when_due(s);
        if (any(is_due_for_review(s))) hand_over(s, narrow_.rare.review);
      }
    }
    for (S& s : systems_) s.close();
    return taken;
  }

 private:
  using View = FixedProgram<planets, with_mass>;
  using S = System<AloneWith<Real, View>, Tier::lean>;
  using Kepler = KeplerStep<Real>;

  [[nodiscard]] KERNEL_INLINE S system_at(double* records, int index) const {
    Real* words = reinterpret_cast<Real*>(records) + index * program_.layout.words;
    return {{}, program_, Record<Real>(program_.layout, words)};
  }

  template <class Operation, class... Arguments>
  KERNEL_INLINE void hand_over(S& s, Operation operation, Arguments... arguments) {
    s.close();
    s.header->clock.steps = s.clock.steps + uncounted_steps_;
    operation(program_, reinterpret_cast<double*>(s.header), arguments...);
    s.halt = s.header->halt;
  }

  /// The compiler holds in registers what is used of the bodies' copies, and never stores them.
  KERNEL_INLINE static Record<Real> with_copies(Record<Real> record, Body<Real>* bodies) {
    KERNEL_UNROLL
    for (int i = 0; i <= planets; ++i) bodies[i] = record.bodies[i];
    record.bodies = bodies;
    return record;
  }

  /// visit(system, its place) in a loop, which keeps the code small enough for the processor's cache.
  template <class Visit>
  KERNEL_INLINE void each_system(Visit visit) {
#pragma GCC unroll 1
    for (int k = 0; k < batch_records; ++k) visit(systems_[k], k);
  }

  /// visit(effect's tag, system, i) for each planet that a reference force is on for.
  template <class Visit>
  KERNEL_INLINE void each_planet_under(int effect, Visit visit) {
    with_effect(systems_[0], effect, [&](auto tag) {
      if constexpr (decltype(tag)::description.kind == EffectKind::reference_force) {
        each_system([&](const S& stored, int /*k*/) {
          S s({}, program_, stored);
          KERNEL_UNROLL
          for (int i = 1; i <= planets; ++i) {
            if (s.is_on(effect, i)) visit(tag, s, i);
          }
        });
      }
    });
  }

  /// As take_fixed_steps() does.
  KERNEL_INLINE int take_steps(int count) {
    const Scheme& scheme = program_.scheme;
    int taken = 0;
    for (bool goes_on = true; goes_on && taken < count;) {
      // Only the first drift can have another length than the rest.
      if (taken < 2) {
        each_system([&](S& s, int k) {
          lengths_[k] = fma(Real(scheme.opening), s.constants().dt, s.clock.lag);
          half_lengths_[k] = 0.5 * lengths_[k];
        });
      }
      drift();
      if (program_.stops.any) watch();
      if (taken == 0) each_system([&](S& s, int /*k*/) { s.clock.lag = scheme.closing * s.constants().dt; });
      for (int k = scheme.middle.first; k < scheme.middle.first + scheme.middle.count; ++k)
        run_step(program_.steps[k]);
      uncounted_steps_ = ++taken;
      if (alarm_ || came_near_) [[unlikely]]
        goes_on = examine_step();
    }
    each_system([&](S& s, int /*k*/) { s.clock.steps = s.clock.steps + uncounted_steps_; });
    uncounted_steps_ = 0;
    return taken;
  }

  /// False if some lane has halted.
  KERNEL_OUTLINE bool examine_step() {
    bool goes_on = true;
    each_system([&](S& s, int /*k*/) {
      if (!alarm_ && !came_near(s)) return;
      hand_over(s, narrow_.rare.examine_step, reinterpret_cast<const double*>(&s.nearness), alarm_);
      goes_on = goes_on && all(s.running());
    });
    alarm_ = came_near_ = false;
    return goes_on;
  }

  KERNEL_OUTLINE void drift() {
    const bool watched = program_.stops.any;
    each_stage<Kepler::stages>([&](auto stage) {
      each_system([&](S& s, int k) {
        Body<Real>* const bodies = s.bodies;
        Detail<Real>* const details = s.details;
        s.each_planet([&](int i) {
          // This stage has time to spare for the stores.
          if (stage.value == 1 && watched) note_drift_start(bodies[i], details[i]);
          take_kepler_stage<stage.value>(bodies[i], half_lengths_[k], kepler_[k][i - 1], alarm_);
        });
      });
    });
  }

  KERNEL_OUTLINE void watch() {
    each_system([&](S& s, int k) {
      find_heliocentric(s);
      if (!any(suspected_event<DriftStart>(s, lengths_[k], MaskOf<Real>(true)) > 0.0)) [[likely]]
        return;
      hand_over(s, narrow_.rare.search_drift, reinterpret_cast<const double*>(&lengths_[k]));
      alarm_ = alarm_ || !all(s.running());
    });
  }

  KERNEL_INLINE void run_step(const Step& step) {
    const ForceGroup& forces = program_.with_gravity;
    if (step.op == Operator::force_step) return force_step(step);
    if (forces.effects == 0) return kick_in_registers<WithoutForces<View, false>>();
    if (forces.adds_inertial) return kick();
    add_jacobi_forces();
    kick_in_registers<WithoutForces<View, true>>();
  }

  KERNEL_OUTLINE void add_jacobi_forces() {
    each_effect(program_.with_gravity.effects, [&](int effect) {
      each_planet_under(
          effect, [&](auto tag, S& s, int i) { add_jacobi_reference_force<decltype(tag)>(s, effect, i); });
    });
  }

  KERNEL_OUTLINE void kick() {
    each_system([&](S& stored, int /*k*/) { kick(S({}, program_, stored), stored); });
  }

  template <class Copy>
  KERNEL_INLINE void kick(Copy s, S& stored) {
    plain_kick(s, Operator::interaction, Real(s.constants().dt));
    stored.nearness = s.nearness;
    came_near_ = came_near(s) || came_near_;
  }

  template <class KickView>
  KERNEL_OUTLINE void kick_in_registers() {
    each_system([&](S& stored, int /*k*/) {
      Body<Real> bodies[planets + 1];
      Body<Real>* const in_record = stored.bodies;
      kick(System<AloneWith<Real, KickView>, Tier::lean>({}, static_cast<const KickView&>(program_),
                                                         with_copies(stored, bodies)),
           stored);
      stored.each_planet([&](int i) {
        in_record[i].v = bodies[i].v;
        if (KickView::with_gravity.adds_jacobi)
          in_record[i].jacobi_acceleration = bodies[i].jacobi_acceleration;
      });
    });
  }

  KERNEL_OUTLINE void force_step(const Step& step) {
    const Apply method = program_.effects[step.effect].apply;
    for (int index = 0; index < stage_count(method); ++index) {
      each_planet_under(step.effect, [&](auto tag, S& s, int i) {
        separable_stage<decltype(tag)>(s, step.effect, method, index, step.fraction * s.constants().dt, i);
      });
    }
  }

  const CpuKernel& narrow_;
  const View& program_;
  S systems_[batch_records];
  /// Of this step's drifts.
  Real lengths_[batch_records];
  Real half_lengths_[batch_records];
  Kepler kepler_[batch_records][planets];
  /// The steps that the systems' clocks do not show yet.
  double uncounted_steps_ = 0;
  bool alarm_ = false;
  bool came_near_ = false;
};

template <class Real, int planets = max_batch_planets, int with_mass = planets>
KERNEL_INLINE int advance_batch(const CpuKernel& narrow, const Program& program, double* records, int limit) {
  if constexpr (planets > 1) {
    if (program.body_count - 1 < planets)
      return advance_batch<Real, planets - 1>(narrow, program, records, limit);
  }
  if constexpr (with_mass > 1) {
    if (program.source_count < with_mass)
      return advance_batch<Real, planets, with_mass - 1>(narrow, program, records, limit);
  }
  return CpuBatch<Real, planets, with_mass>(narrow, program, records).advance(limit);
}

}  // namespace orbitsweep::kernels
