// A study compiled for the kernels: what all its systems share. Plain data, copied whole to a GPU.
#pragma once

#include <cstdint>

#include "kernels/effects/choices.hpp"
#include "kernels/effects/force_group.hpp"
#include "kernels/effects/formula_code.hpp"
#include "kernels/effects/schedule.hpp"
#include "kernels/integrators/condition_input.hpp"
#include "kernels/limits.hpp"
#include "kernels/math/number.hpp"
#include "kernels/measures/measure_list.hpp"

namespace orbitsweep::kernels {

/// Fixed-step integrators look at the orbits after every so many steps of a system's own count.
inline constexpr int sampling_interval = 32;

inline constexpr int max_batch_planets = 3;

enum class Operator : std::uint8_t {
  kepler,
  drift,
  hybrid_drift,
  interaction,
  lazy_interaction,
  kick,
  hybrid_kick,
  force_step,
  state_step,
  /// Moves scheduled masses on in time.
  mass_step,
};

KERNEL_INLINE bool is_drift(Operator op) { return op <= Operator::hybrid_drift; }

struct Step {
  Operator op = Operator::kepler;
  int effect = 0;
  /// Its length, and how far the drifts before it have come, both as fractions of dt.
  double fraction = 0;
  double at = 0;
};

/// A stretch of one of the program's arrays.
struct Stretch {
  int first = 0;
  int count = 0;
};

/// A splitting scheme. The drifts at its two ends are held apart, so that neighbours can be joined.
struct Scheme {
  Operator drift = Operator::kepler;
  double opening = 0;
  double closing = 0;
  Stretch middle;
  /// The correctors, into and out of mapping coordinates.
  Stretch enter;
  Stretch leave;
};

/// Where an effect's evolving numbers stand among the values: `count` for each body, `stride` apart.
struct EvolvingSlot {
  int offset = 0;
  int stride = 0;
  int count = 0;
  /// Its place among the effects that have such numbers.
  int index = 0;
  bool is_spin = false;
};

/// As an effect's source: the body that each body orbits.
inline constexpr int own_primary = -1;

struct EffectSlot {
  int type = 0;
  Apply apply = Apply::kick;
  Coordinates coordinates = Coordinates::jacobi;
  int source = own_primary;
  /// Where its rows of values start among a system's values, and the length of a row.
  int offset = 0;
  int row_words = 0;
  /// A bit for each parameter that the study gives.
  std::uint32_t given = 0;
  bool on_for_massive_planet = false;
  Stretch code;
  ForceGroup alone;
  EvolvingSlot evolving;
};

struct RadauTables {
  static constexpr int nodes = 7;

  /// As fractions of the step. The node at 0 is left out.
  double node[nodes];
  /// Weights of the nodes' accelerations, less the first, in the position and velocity at each node.
  double position[nodes][nodes];
  double velocity[nodes][nodes];
  /// The same at the step's end, each as a high and a low part: a rounded weight would bias every step.
  double end_position[2][nodes];
  double end_velocity[2][nodes];
  /// [k][n]: the weight of node n in the coefficient of s^(k + 1).
  double monomial[nodes][nodes];
};

/// Where each part of a system's record starts, in numbers.
struct Layout {
  int bodies = 0;
  int values = 0;
  int details = 0;
  int accounts = 0;
  int evolving = 0;
  int evolving_radau = 0;
  /// These are 0 in a study that has no use for them.
  int formula_values = 0;
  int readings = 0;
  int last_seen = 0;
  int losses = 0;
  int log = 0;
  int step_limits = 0;
  int tree_nodes = 0;
  int tree_weights = 0;
  int timing = 0;
  int strengths = 0;
  int pieces = 0;
  int timed_bodies = 0;
  int true_states = 0;
  int sky_tracks = 0;
  int orbit_angles = 0;
  int angle_sampling = 0;
  int angle_tracks = 0;
  int radau = 0;
  int chaos = 0;
  int tangent_units = 0;
  /// With chaos, the record is followed by one of slopes, which starts here, and by room for both together.
  int slopes = 0;
  int words = 0;
};

struct Stops {
  /// The path is watched, for a stop or for an observer.
  bool any = false;
  bool escape = false;
  bool primary = false;
  bool pairs = false;
  bool hill = false;
  /// A massless body that collides, or escapes, is dropped without a halt.
  bool drops_on_collision = false;
  bool drops_on_escape = false;
  /// Hill radii follow the present distances, and not the orbits of the start.
  bool hill_by_distance = false;
  /// Encounters are logged, and halt nothing.
  bool record = false;
  bool condition = false;
};

/// The formula of `stop.when`.
struct Condition {
  Stretch code;
  ConditionElements elements = ConditionElements::jacobi;
  int input_count = 0;
  ConditionInput inputs[max_condition_inputs];
};

/// Schedules and strengths.
struct Timing {
  bool any = false;
  bool masses = false;
  bool radii = false;
  /// `ias15` must sum the growth of masses step by step, since its rate changes.
  bool sums_growth = false;
  /// A bit for each effect that has one.
  std::uint32_t strengths = 0;
  int schedule_count = 0;
  int follower_count = 0;
  int knot_count = 0;
  /// The program's one pointer. A GPU needs its own copy of these, and this pointed at it.
  const Knot* knots = nullptr;
  Stretch strength_code[max_effects];
  ScheduleSlot schedules[max_schedules];
  Follower followers[max_followers];
};

struct Program {
  static constexpr int max_steps = 4608;

  int body_count = 0;
  int effect_count = 0;
  /// The planets that have mass.
  int source_count = 0;
  /// For these planets the primary's pull is exactly the Kepler step's: the first with mass, or all if none
  /// has.
  int first_keplerian = 1;
  int last_keplerian = 0;
  Layout layout;

  bool adaptive = false;
  /// Uses only what the lean tier has.
  bool lean = false;
  bool lean_but_for_stops = false;
  /// A CPU can step it in batches (kernels/cpu/batch.hpp).
  bool batched = false;
  /// If not, the centre of mass is held at rest at the origin.
  bool centre_moves = false;
  /// The Jacobi coordinates follow a tree, and not the list of bodies.
  bool has_tree = false;
  /// The bodies with mass form a plain chain, and only massless ones need the tree.
  bool masses_in_chain = false;
  bool loses_bodies = false;
  bool budget = false;
  bool chaos = false;
  Stops stops;
  /// The rows that each body's log can hold, and the number at which the system pauses to have it emptied.
  int log_slots = 0;
  int log_pause = 0;

  Scheme scheme;
  /// The forces that go with gravity: in each kick, or in the equations of `ias15`.
  ForceGroup with_gravity;
  /// A bit for each effect of the kind.
  std::uint32_t mass_effects = 0;
  std::uint32_t orbit_effects = 0;
  std::uint32_t random_effects = 0;
  std::uint32_t evolving_effects = 0;
  std::uint32_t updating_effects = 0;
  std::uint32_t observers = 0;
  /// Where the bodies' spins start among the values, or -1 if none has one.
  int spins = -1;
  EffectSlot effects[max_effects];

  RadauTables radau;
  std::uint16_t sources[max_bodies];
  bool massive[max_bodies];
  /// With a tree, the earlier body that each body orbits.
  std::uint16_t primaries[max_bodies];
  /// For each body, a bit for each effect that is on for it.
  std::uint16_t effects_on[max_bodies];
  Step steps[max_steps];
  int code_size = 0;
  FormulaInstruction code[max_formula_instructions];
  Condition condition;
  Timing timing;
  MeasureList measures;
};

KERNEL_INLINE bool has_bit(std::uint32_t bits, int index) {
  return ((bits >> static_cast<unsigned>(index)) & 1U) != 0;
}

}  // namespace orbitsweep::kernels
