// The host's side of one system: its goals, snapshots, events and outcome. Every back end drives it so:
//
//   if (needs_start()) { run `start` on record(); started(); }
//   run `advance` until the record is due (kernels::is_due), then copy it and run `observe` on the copy
//   if (pass(header))  go on advancing with that header, and give the copy to observed()
//   else               put the record back in record(), and give the copy to conclude()
//
// Copies may come late, but in order. To pause, hand in every copy, put the record back and call keep().
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "host/engine/backend.hpp"
#include "host/engine/system/saved_fields.hpp"

namespace orbitsweep {

class SystemDriver {
 public:
  using Header = kernels::Header<double>;

  /// Throws std::runtime_error for a job whose state does not fit the plan.
  SystemDriver(const Plan& plan, Workload& workload, Job job);

  [[nodiscard]] std::span<double> record() {
    words_.resize(program().layout.words);
    return words_;
  }
  /// For a back end that keeps very many records elsewhere, and fills record() before started(), conclude()
  /// and keep(). Frees the record, and the snapshots that are certain.
  void shed_memory();
  [[nodiscard]] bool needs_start() const { return needs_start_; }
  void started();

  /// For a system that is due. True if it is at an output on the way; the header then has its next goal.
  bool pass(Header& header);
  void observed(std::span<double> copy);
  /// True if the system has ended. If not, it goes on from record(): after a pause, or from a new start
  /// if it has lost a body.
  bool conclude(std::span<double> copy);
  /// What conclude() does for a system that has only paused. It needs record(), but no copy.
  void end_pause();
  void keep();

  /// From its first time to its last, with the sign.
  [[nodiscard]] double length() const { return times().back() - times().front(); }
  /// The share of the system's time that it has covered since the last call.
  double new_progress(const Header& header);

  static std::size_t finished_state_words(const Plan& plan);

 private:
  [[nodiscard]] const kernels::Program& program() const { return plan_->program(); }
  [[nodiscard]] RecordView view(std::span<double> words) const { return {program().layout, words.data()}; }
  [[nodiscard]] const std::vector<double>& times() const { return *job_.setup.times; }
  [[nodiscard]] bool is_before(double a, double b) const { return job_.setup.is_before(a, b); }
  [[nodiscard]] double reached(const Header& header) const;
  void aim(Header& header);

  void append_row(std::vector<double>& rows, double t, RecordView measured, std::span<const BodyState> bodies,
                  const SystemSetup* first = nullptr) const;
  void note_energy(std::span<const double> row);
  void note_extremes(RecordView measured);
  void store_until(double t);
  void end_rows_at(double t);
  void hand_over_log(RecordView logged, double until);
  void note_dropped_bodies(RecordView record);
  void lose_body(const Event& event, RecordView measured);
  void finish(Status status, double t, RecordView measured);

  // In saved_state.cpp.
  [[nodiscard]] std::vector<double> save();
  void restore(std::vector<double> state);

  const Plan* plan_;
  Workload* workload_;
  Job job_;
  std::vector<double> words_;
  Tally tally_;
  std::vector<Event> events_;
  /// Snapshots not yet stored. The latest lie ahead of the run, which may yet meet an event before them.
  std::vector<double> rows_;
  /// For each body, the largest eccentricity and then the largest pericentre rate in any snapshot.
  std::vector<double> extremes_;
  std::vector<BodyState> bodies_;
  double watched_until_;
  double first_kinetic_energy_;
  double progress_ = 0;
  bool needs_start_ = true;
  bool out_of_steps_ = false;
};

}  // namespace orbitsweep
