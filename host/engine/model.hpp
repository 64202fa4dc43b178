// What the engine is asked to integrate: a Model that all systems share, and each system's numbers.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/schema/integrators.hpp"
#include "host/schema/saba_schemes.hpp"
#include "host/schema/study_keys.hpp"
#include "kernels/effects/choices.hpp"
#include "kernels/effects/formula_code.hpp"
#include "kernels/effects/schedule.hpp"
#include "kernels/effects/spin.hpp"
#include "kernels/integrators/condition_input.hpp"
#include "kernels/math/vec3.hpp"
#include "kernels/measures/measure_list.hpp"

namespace orbitsweep {

using Vector = kernels::Vec3<double>;

using kernels::Apply;
using kernels::Coordinates;

struct SplitStep {
  /// `kepler`, `interaction`, `drift`, `kick` or an effect's name.
  std::string name;
  double fraction = 1;
};

struct IntegratorModel {
  IntegratorType type = IntegratorType::wh;
  int corrector = 0;
  bool lazy_kernel = false;
  bool has_max_dt = false;
  std::vector<SplitStep> steps;
  /// Its place in saba_schemes.
  std::size_t saba_scheme = default_saba_scheme;
};

struct EffectModel {
  /// Its place in effect_catalogue().
  int type = 0;
  std::string name;
  /// Empty for the default.
  std::optional<Apply> apply;
  Coordinates coordinates = Coordinates::jacobi;
  int source = 0;
  /// If not, each body's source is its own primary.
  bool source_given = false;
  /// For each body, whether the effect is on for it in any system.
  std::vector<bool> on;
  /// The bodies that its parameters name.
  std::vector<int> named_bodies;
  /// For each parameter, whether any system gives it. Its size is the number of parameters.
  std::vector<bool> given;
  /// For `formula`: leaves ax, ay and az on the stack, in that order.
  std::vector<kernels::FormulaInstruction> code;
  /// Empty, or code like that of a formula, with the strength as az. It reads SystemSetup::formula_values.
  std::vector<kernels::FormulaInstruction> strength;
};

struct ScheduleModel {
  std::vector<kernels::ScheduleSlot> slots;
  std::vector<kernels::Follower> followers;
  /// Those that all systems share. Copies of a model share them too, so that a Program can point at them.
  std::shared_ptr<const std::vector<kernels::Knot>> knots;
};

/// `stop.when`. The code leaves a number that is not 0 where the condition holds.
struct ConditionModel {
  std::vector<kernels::FormulaInstruction> code;
  std::vector<kernels::ConditionInput> inputs;
};

struct StopModel {
  bool escape_distance = false;
  bool hill_radii = false;
  bool min_distance = false;
  /// Some body of some system has a radius.
  bool collisions = false;
  bool merge = false;
  bool remove = false;
  /// Some system lacks a body from the start.
  bool absent_bodies = false;
  /// Encounters become events, and stop nothing.
  bool record = false;
  ConditionModel condition;
};

/// One of `outputs.angles`.
struct AngleModel {
  std::string name;
  /// One for each body that it names.
  std::vector<kernels::AngleTerm> terms;
  double constant = 0;
};

/// Must follow from the study alone, never from which of its systems happen to be run.
struct Model {
  std::vector<std::string> body_names;
  /// For each body, whether it has mass in any system. The primary always has.
  std::vector<bool> massive;
  /// For each body, the earlier body that it orbits. Empty if all orbit the first.
  std::vector<int> primaries;
  /// For each body, whether it has a spin. Empty if none has.
  std::vector<bool> spinning;
  IntegratorModel integrator;
  std::vector<EffectModel> effects;
  StopModel stop;
  ScheduleModel schedules;
  /// The bodies whose transits are wanted, in rising order.
  std::vector<int> transiting;
  std::vector<AngleModel> angles;
  /// The size of SystemSetup::formula_values.
  int formula_value_count = 0;
  bool center = true;
  /// Every flag and choice of the study, by its path.
  schema::StudyOptions options;
  /// Sum each effect's work and torque.
  bool budget = false;
  /// Follow a tangent vector, for MEGNO.
  bool chaos = false;
};

/// Whether it has a schedule or a strength.
inline bool varies_in_time(const Model& model) {
  const auto has_strength = [](const EffectModel& effect) { return !effect.strength.empty(); };
  return !model.schedules.slots.empty() || std::ranges::any_of(model.effects, has_strength);
}

/// Calls visit(body, number) for each body but the first. It counts the bodies with mass first, so that
/// massless ones do not change their random numbers.
template <class Visit>
void number_bodies(const Model& model, Visit visit) {
  double next = 0;
  for (const bool massive : {true, false}) {
    for (std::size_t i = 1; i < model.massive.size(); ++i) {
      if (model.massive[i] == massive) visit(i, ++next);
    }
  }
}

inline std::vector<double> body_numbers(const Model& model) {
  std::vector<double> numbers(model.massive.size());
  number_bodies(model, [&](std::size_t body, double number) { numbers[body] = number; });
  return numbers;
}

/// In the frame of the results. A body that has merged or been removed has NaN throughout.
struct BodyState {
  double m = 0;
  Vector r = {};
  Vector v = {};
};

inline constexpr BodyState absent_body = {
    kernels::not_a_number,
    {kernels::not_a_number, kernels::not_a_number, kernels::not_a_number},
    {kernels::not_a_number, kernels::not_a_number, kernels::not_a_number}};

struct SystemSetup {
  static constexpr double unlimited = std::numeric_limits<double>::infinity();

  /// With `seed`, the key of the system's random forces.
  std::uint64_t system = 0;
  std::uint64_t seed = 0;
  double G = 1;
  double c = unlimited;
  /// Already moved to the centre of mass if the model asks for that.
  std::vector<BodyState> bodies;
  std::vector<double> radii;
  /// Empty for body_numbers() of the model. A group of a larger system has that system's.
  std::vector<double> body_numbers;
  /// Empty if no body has one.
  std::vector<kernels::Spin<double>> spins;
  /// For each effect, a row for each body, holding Parameter::words() numbers for each parameter in the
  /// table's order. Values are as the user means them, in the study's units, defaults filled in; those
  /// of the effect itself are repeated in every row.
  std::vector<std::vector<double>> effect_values;
  /// The numbers of the study that `stop.when`, `strength` and schedules read.
  std::vector<double> formula_values;
  /// The snapshots' times, strictly rising or falling, from t_start to t_end, both included.
  std::shared_ptr<const std::vector<double>> times;
  /// Its sign is ignored. 0 lets `ias15` pick its first step.
  double dt = 0;
  double epsilon = 1e-9;
  double switch_hill_radii = 3;
  double escape_distance = unlimited;
  double stop_hill_radii = 0;
  double min_distance = 0;
  double max_steps = unlimited;
  /// By path, the numbers of the study that have no field above.
  schema::SystemNumbers numbers;

  /// In the order in which the system meets them.
  [[nodiscard]] bool is_before(double a, double b) const {
    return times->back() < times->front() ? a > b : a < b;
  }
};

}  // namespace orbitsweep
