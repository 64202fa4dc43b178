// The fields of a system's saved state: all that a checkpoint needs and the study alone does not give back.
//
// A state is its version, then these fields in this order, then its events and its waiting snapshots. Files
// hold the list of fields and are read by name, so a new field is one line here and orphans no checkpoint.
#pragma once

#include <bit>
#include <cstddef>
#include <string_view>
#include <type_traits>

#include "host/engine/compile/catalogue.hpp"
#include "host/engine/system/records.hpp"
#include "host/engine/system/state_values.hpp"
#include "host/engine/system/tangent.hpp"
#include "host/engine/system/verdict.hpp"
#include "kernels/evolving.hpp"
#include "kernels/forces/timing_state.hpp"
#include "kernels/measures/chaos_state.hpp"
#include "kernels/measures/last_seen.hpp"
#include "kernels/measures/measure_state.hpp"

namespace orbitsweep {

/// What a driver keeps of a system beside its record.
struct Tally {
  /// The output that the record is heading for, and how many snapshots the workload has been given.
  double next_output = 1;
  double stored = 0;
  double first_energy = 0;
  double energy_error = 0;
  /// What mergers and removed bodies have carried off.
  kernels::Totals<double> lost = {};
  EnergyClosure closure;
  /// 1 if part of the run was made by a release that had no flags.
  double unchecked = 0;
  /// Where the run ended before it was extended. The logged rows up to there have been handed over.
  double listed_until = kernels::not_a_number;

  void add_lost(double sign, const kernels::Totals<double>& totals) {
    lost.energy += sign * totals.energy;
    lost.newtonian_energy += sign * totals.newtonian_energy;
    lost.angular_momentum += sign * totals.angular_momentum;
  }
};

/// The lengths of the lists that follow the fields.
struct SavedLengths {
  double events = 0;
  double waiting_words = 0;
};

/// Where the fields live in a driver.
struct SavedParts {
  SavedLengths& lengths;
  Tally& tally;
  /// For each body, the largest eccentricity and then the largest pericentre rate in any snapshot.
  double* extremes;
  RecordView record;
};

struct FieldName {
  /// Part of the stored format: never change or reuse one. It has no space, colon or @.
  std::string_view name;
  /// The effect that the field belongs to, if any.
  int effect = -1;
  /// What its numbers are in a state that was saved before the field existed.
  double if_missing = 0;
};

/// A field without numbers. It marks the states of the releases whose round-off is today's.
inline constexpr std::string_view round_off_mark = "round_off_2";

// clang-format off
#define ORBITSWEEP_SAVE(count, place, ...) \
  field(FieldName{__VA_ARGS__}, count, [&](SavedParts& s, [[maybe_unused]] int i) -> auto& { return (place); })
// clang-format on

/// Of the motion and of the effects.
template <class Field>
void each_motion_field(const kernels::Program& program, Field& field) {
  const int bodies = program.body_count;
  ORBITSWEEP_SAVE(1, s.lengths.events, "events");
  ORBITSWEEP_SAVE(1, s.lengths.waiting_words, "waiting_words");
  ORBITSWEEP_SAVE(1, s.tally.next_output, "next_output");
  ORBITSWEEP_SAVE(1, s.tally.stored, "stored");
  ORBITSWEEP_SAVE(1, s.tally.first_energy, "first_energy");
  ORBITSWEEP_SAVE(1, s.tally.energy_error, "energy_error");
  ORBITSWEEP_SAVE(1, s.tally.lost, "lost");
  ORBITSWEEP_SAVE(2 * bodies, s.extremes[i], "snapshot_extremes");

  ORBITSWEEP_SAVE(1, s.record.header->constants.epoch, "epoch");
  ORBITSWEEP_SAVE(1, s.record.header->constants.steps_before_epoch, "steps_before_epoch");
  ORBITSWEEP_SAVE(1, s.record.header->clock.steps, "steps");
  ORBITSWEEP_SAVE(1, s.record.header->clock.lag, "lag");
  ORBITSWEEP_SAVE(bodies, s.record.bodies[i].r, "r");
  ORBITSWEEP_SAVE(bodies, s.record.bodies[i].v, "v");
  ORBITSWEEP_SAVE(bodies, s.record.bodies[i].m, "m");
  ORBITSWEEP_SAVE(bodies, s.record.details[i].max_eccentricity, "max_eccentricity");
  ORBITSWEEP_SAVE(bodies, s.record.details[i].max_pericentre_rate, "max_pericentre_rate");
  if (program.stops.pairs) ORBITSWEEP_SAVE(bodies, s.record.details[i].closest_approach, "closest_approach");
  if (program.loses_bodies) {
    ORBITSWEEP_SAVE(bodies, s.record.details[i].present, "present");
    ORBITSWEEP_SAVE(bodies, s.record.details[i].radius, "radius");
    ORBITSWEEP_SAVE(bodies, s.record.details[i].mass_at_epoch, "mass_at_epoch");
    ORBITSWEEP_SAVE(bodies, s.record.details[i].reach, "reach");
    ORBITSWEEP_SAVE(bodies, s.record.details[i].switch_distance, "switch_distance");
  }
  if (program.adaptive) {
    ORBITSWEEP_SAVE(1, s.record.header->adaptive, "adaptive_clock");
    ORBITSWEEP_SAVE(bodies, s.record.radau[i].x, "radau_x");
    ORBITSWEEP_SAVE(bodies, s.record.radau[i].v, "radau_v");
    ORBITSWEEP_SAVE(bodies, s.record.radau[i].x_carry, "radau_x_carry");
    ORBITSWEEP_SAVE(bodies, s.record.radau[i].v_carry, "radau_v_carry");
    ORBITSWEEP_SAVE(bodies, s.record.radau[i].b, "radau_b");
  }
  if (program.spins >= 0) ORBITSWEEP_SAVE(bodies, spin_in(program, s.record, i), "spin");
  for (int effect = 0; effect < program.effect_count; ++effect) {
    const kernels::EffectSlot& slot = program.effects[effect];
    int first = 0;
    for (const kernels::StateVariable& variable : effect_catalogue()[slot.type].state) {
      const int words = variable.words;
      ORBITSWEEP_SAVE(bodies * words, state_of(program, s.record, effect, i / words)[first + i % words],
                      variable.name, effect, variable.initial);
      first += words;
    }
    if (program.adaptive && slot.evolving.count > 0) {
      ORBITSWEEP_SAVE(bodies, evolving_state(program, s.record, effect, i).radau->v_carry, "evolving_carry",
                      effect);
      ORBITSWEEP_SAVE(bodies, evolving_state(program, s.record, effect, i).radau->b, "evolving_b", effect);
    }
    if (program.budget) ORBITSWEEP_SAVE(1, s.record.accounts[effect].total, "delivered", effect);
  }
}

/// Of the flags, the schedules and the measures.
template <class Field>
void each_watching_field(const kernels::Program& program, Field& field) {
  const int bodies = program.body_count;
  ORBITSWEEP_SAVE(0, s.tally.unchecked, round_off_mark);
  ORBITSWEEP_SAVE(1, s.tally.unchecked, "unchecked", -1, 1);
  ORBITSWEEP_SAVE(1, s.tally.closure.base, "closure_base", -1, kernels::not_a_number);
  ORBITSWEEP_SAVE(1, s.tally.closure.largest_change, "closure_change");
  ORBITSWEEP_SAVE(1, s.record.header->flags.severity, "flag_severities");
  ORBITSWEEP_SAVE(1, s.record.header->flags.culprit, "flag_culprits");
  ORBITSWEEP_SAVE(1, s.record.header->flags.reviewed_at, "reviewed_at", -1, kernels::not_a_number);
  if (!program.adaptive) {
    ORBITSWEEP_SAVE(1, s.record.header->flags.latest, "latest_encounter");
    ORBITSWEEP_SAVE(1, s.record.header->flags.nearness_limit, "nearness_limit");
    ORBITSWEEP_SAVE(bodies, s.record.details[i].reviewed_radial, "reviewed_radial");
  }
  if (program.timing.sums_growth && !program.loses_bodies)
    ORBITSWEEP_SAVE(bodies, s.record.details[i].mass_at_epoch, "mass_at_epoch");
  if (program.timing.masses && program.loses_bodies)
    ORBITSWEEP_SAVE(bodies, timed_body(program, s.record, i).gained_mass, "gained_mass");
  if (program.log_slots > 0)
    ORBITSWEEP_SAVE(1, s.tally.listed_until, "listed_until", -1, kernels::not_a_number);
  if (program.stops.record)
    ORBITSWEEP_SAVE(bodies, s.record.part<kernels::LastSeen>(program.layout.last_seen)[i], "last_seen");
  if (program.chaos) {
    ORBITSWEEP_SAVE(1, *s.record.part<kernels::ChaosState>(program.layout.chaos), "chaos");
    const auto slopes = [&](SavedParts& s) { return slopes_of(program, s.record); };
    ORBITSWEEP_SAVE(bodies, slopes(s).bodies[i].r, "r_slope");
    ORBITSWEEP_SAVE(bodies, slopes(s).bodies[i].v, "v_slope");
    ORBITSWEEP_SAVE(bodies, slopes(s).bodies[i].distance, "distance_slope");
    ORBITSWEEP_SAVE(bodies, slopes(s).bodies[i].inverse_distance, "inverse_distance_slope");
    ORBITSWEEP_SAVE(program.layout.details - program.layout.values, slopes(s).values[i], "value_slopes");
    if (program.adaptive) {
      const int radaus = bodies * std::popcount(program.evolving_effects);
      const auto save_radau = [&](int count, int start, std::string_view carried, std::string_view fitted) {
        const auto radau = [&](SavedParts& s) { return slopes(s).template part<kernels::Radau>(start); };
        // The position, the velocity and what each carries.
        ORBITSWEEP_SAVE(12 * count, reinterpret_cast<double*>(radau(s) + i / 12)[i % 12], carried);
        ORBITSWEEP_SAVE(count, radau(s)[i].b, fitted);
      };
      save_radau(bodies, program.layout.radau, "radau_slopes", "radau_b_slope");
      save_radau(radaus, program.layout.evolving_radau, "evolving_slopes", "evolving_b_slope");
    }
  }
  if (program.measures.kicks_once)
    ORBITSWEEP_SAVE(bodies, s.record.part<kernels::TrueState>(program.layout.true_states)[i].kick,
                    "last_kick");
  if (program.measures.transits)
    ORBITSWEEP_SAVE(bodies, s.record.part<kernels::SkyTrack>(program.layout.sky_tracks)[i], "sky_track");
  if (const int angles = program.measures.angle_count; angles > 0) {
    ORBITSWEEP_SAVE(1, s.record.part<kernels::AngleSampling>(program.layout.angle_sampling)->stride,
                    "angle_stride");
    ORBITSWEEP_SAVE(angles, s.record.part<kernels::AngleTrack>(program.layout.angle_tracks)[i],
                    "angle_track");
  }
}

#undef ORBITSWEEP_SAVE

/// Calls field(name, count, item), where item(parts, i) refers to a double, or to a struct of doubles, for
/// each i below count.
template <class Field>
void each_saved_field(const kernels::Program& program, Field field) {
  each_motion_field(program, field);
  each_watching_field(program, field);
}

/// How many numbers each item of a field has.
template <class Item>
inline constexpr std::size_t item_words =
    sizeof(std::invoke_result_t<Item, SavedParts&, int>) / sizeof(double);

}  // namespace orbitsweep
