// What the engine reports of a system.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>
#include <vector>

#include "host/engine/compile/catalogue.hpp"
#include "host/engine/model.hpp"
#include "host/schema/flags.hpp"
#include "host/schema/statuses.hpp"

namespace orbitsweep {

struct Event {
  double t = 0;
  /// `escape`, `encounter` or `collision`.
  Status kind = Status::escape;
  /// In a merger, `body` is absorbed by `other`. For an escape `other` is -1.
  int body = 0;
  int other = -1;
};

struct Delivered {
  double work = 0;
  Vector torque = {};
};

struct ChaosMeasures {
  double megno = 0;
  double lyapunov_time = 0;
  double log_growth = 0;
};

/// Reads a system at one time from a flat row of numbers, whose order checkpoints rely on.
///
/// Where no planet has mass, energies, angular momenta and budgets are sums per unit mass of planet.
class Snapshot {
 public:
  static constexpr std::size_t leading_words = 11;
  static constexpr std::size_t body_words = 7;
  static constexpr std::size_t budget_words = 4;
  static constexpr std::size_t chaos_words = 3;

  static std::size_t words(const Model& model) { return state_start(model, {}); }
  /// Where the bodies' values of a stored state variable start in a row. The row's end if no effect has it.
  static std::size_t state_start(const Model& model, std::string_view name) {
    std::size_t at = spins_start(model) + 3 * model.spinning.size();
    for (const EffectModel& effect : model.effects) {
      for (const kernels::StateVariable& variable : effect_catalogue()[effect.type].state) {
        if (variable.stored == kernels::Stored::no) continue;
        if (variable.name == name) return at;
        at += model.body_names.size();
      }
    }
    return at;
  }

  /// A stretch of a row that has `width` numbers for each body.
  struct Block {
    std::size_t start, width;
  };
  static std::vector<Block> body_blocks(const Model& model) {
    std::vector<Block> blocks = {{leading_words, body_words}};
    if (!model.spinning.empty()) blocks.push_back({spins_start(model), 3});
    const std::size_t states = spins_start(model) + 3 * model.spinning.size();
    for (std::size_t at = states; at < words(model); at += model.body_names.size()) blocks.push_back({at, 1});
    return blocks;
  }
  static std::size_t chaos_start(const Model& model) {
    return leading_words + body_words * model.body_names.size() +
           (model.budget ? budget_words * model.effects.size() : 0);
  }
  static std::size_t spins_start(const Model& model) {
    return chaos_start(model) + (model.chaos ? chaos_words : 0);
  }

  Snapshot(const Model& model, std::span<const double> row)
      : row_(row), bodies_(model.body_names.size()), spins_(spins_start(model)) {}

  [[nodiscard]] double t() const { return row_[0]; }
  /// With the potentials and Hamiltonians of conservative effects.
  [[nodiscard]] double energy() const { return row_[1]; }
  /// Kinetic and point-mass potential energy alone: what the effects' work changes.
  [[nodiscard]] double newtonian_energy() const { return row_[2]; }
  /// What mergers and removed bodies have taken out of energy() so far.
  [[nodiscard]] double energy_lost() const { return row_[3]; }
  [[nodiscard]] double newtonian_energy_lost() const { return row_[4]; }
  [[nodiscard]] Vector angular_momentum() const { return vector_at(5); }
  [[nodiscard]] Vector angular_momentum_lost() const { return vector_at(8); }
  [[nodiscard]] BodyState body(std::size_t index) const {
    const std::size_t at = leading_words + body_words * index;
    return {row_[at], vector_at(at + 1), vector_at(at + 4)};
  }
  /// Of the primary about the centre of mass, away from an observer at +z.
  [[nodiscard]] double radial_velocity() const {
    const BodyState primary = body(0);
    double mass = primary.m;
    double momentum = 0;
    for (std::size_t index = 1; index < bodies_; ++index) {
      if (const BodyState other = body(index); other.m > 0) {
        mass += other.m;
        momentum += other.m * (other.v.z - primary.v.z);
      }
    }
    return momentum / mass;
  }
  /// Since the start. Only for a model with a budget.
  [[nodiscard]] Delivered delivered(std::size_t effect) const {
    const std::size_t at = leading_words + body_words * bodies_ + budget_words * effect;
    return {row_[at], vector_at(at + 1)};
  }
  /// Only for a model with chaos.
  [[nodiscard]] ChaosMeasures chaos() const {
    const std::size_t at = spins_ - chaos_words;
    return {row_[at], row_[at + 1], row_[at + 2]};
  }
  /// Only for a model with spins. NaN for a body without one.
  [[nodiscard]] Vector spin(std::size_t body) const { return vector_at(spins_ + 3 * body); }
  /// Counted from the row's start, as by state_start().
  [[nodiscard]] double state(std::size_t at) const { return row_[at]; }

 private:
  [[nodiscard]] Vector vector_at(std::size_t at) const { return {row_[at], row_[at + 1], row_[at + 2]}; }

  std::span<const double> row_;
  std::size_t bodies_;
  std::size_t spins_;
};

/// How far a system can be trusted. Each array has a place for each Flag.
struct Verdict {
  /// Above 1, the flag is raised. NaN if it is not, but part of the run was made without flags.
  std::array<double, flag_count> severity = {};
  /// The effect that a raised flag is due to, or -1.
  std::array<int, flag_count> effect = {};
  /// A bit for each raised flag; unchecked_flags if there is none and a severity is NaN.
  int bits = 0;
};

/// All are NaN if the angle was never sampled.
struct AngleSummary {
  /// 1 or 0.
  double circulated = kernels::not_a_number;
  double turns = kernels::not_a_number;
  double centre = kernels::not_a_number;
  double concentration = kernels::not_a_number;
  double amplitude = kernels::not_a_number;
};

struct Outcome {
  Status status = Status::finished;
  double t_stop = 0;
  std::uint64_t steps = 0;
  /// How many of the setup's times were reached. The later ones are missing values.
  std::size_t snapshots = 0;
  /// The largest |E + lost - E0| / energy_scale over the snapshots and the last state.
  double energy_error = 0;
  double energy_scale = 0;
  Verdict verdict;
  /// The largest ratio of dt to a pericentre passage time, 2 pi q^2 / |r x v|. NaN for `ias15`.
  double step_ratio = 0;
  /// Between two planets. NaN unless a stop measures it.
  double closest_approach = std::numeric_limits<double>::quiet_NaN();
  /// For each body, in Jacobi coordinates. NaN for the primary.
  std::vector<double> max_eccentricity;
  std::vector<Event> events;
  std::vector<AngleSummary> angles;
  /// The Snapshot row at t_stop.
  std::vector<double> last;
};

}  // namespace orbitsweep
