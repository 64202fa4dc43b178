// One system that runs in groups, from its job to its outcome.
//
// It goes in stages. In each, every group runs on through as many snapshots as fit in memory, and these are
// then joined. If one group stops the system, the others are run again from the start to that time.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "host/engine/backend.hpp"
#include "host/engine/groups/grouped_state.hpp"
#include "host/engine/groups/joining.hpp"

namespace orbitsweep {

/// Calls for different groups may come at the same time.
class GroupedSystem {
 public:
  GroupedSystem(const Plan& plan, Workload& workload, Job job);

  /// The groups to run now. First come those that have not been to the end of the stage. Then come those
  /// that had been there before a pause, and only have to say again how they ended.
  [[nodiscard]] std::vector<std::size_t> due_groups() const;
  [[nodiscard]] bool is_repeating() const;
  /// The share of the system's time that a group's job covers.
  [[nodiscard]] double stage_share() const;

  Job job_for(std::size_t group, std::uint64_t id);
  void store(std::size_t group, std::size_t first, std::span<const double> rows);
  void add_events(std::size_t group, std::span<const double> rows);
  void finish(std::size_t group, Outcome outcome, std::vector<double> state);
  void keep(std::size_t group, std::vector<double> state);

  /// Once no group is due. Returns true if the system has ended, and begins the next stage if not.
  bool end_stage();
  /// Gives the whole system's state to the workload.
  void keep();

 private:
  struct Attempt {
    std::optional<Outcome> outcome;
    /// How much the group had given when its saved state was made.
    std::size_t rows = 0;
    std::size_t events = 0;
  };

  [[nodiscard]] const std::vector<double>& times() const { return *job_.setup.times; }
  [[nodiscard]] bool is_before(double a, double b) const { return job_.setup.is_before(a, b); }
  [[nodiscard]] bool is_stopping() const;
  void begin_stage();
  void set_stage_times();
  void note_saved(std::size_t group);
  void hand_over(std::size_t snapshots, double until);
  void bring_others_to(double t_stop);
  void finish_system(const Outcome& deciding);

  const Model* model_;
  const Grouping* grouping_;
  Workload* workload_;
  Job job_;
  SystemSetup common_;
  bool per_unit_mass_;
  Joiner joiner_;
  GroupedState state_;
  std::vector<Attempt> attempts_;
};

}  // namespace orbitsweep
