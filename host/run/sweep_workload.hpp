#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <unordered_map>

#include "host/run/checkpoint/finished_systems.hpp"
#include "host/run/checkpoint/state_formats.hpp"
#include "host/run/run_kind.hpp"

namespace orbitsweep {

/// Connects a work queue to a back end: the queue's systems become jobs, and their snapshots and outcomes
/// go back to the queue.
class SweepWorkload final : public Workload {
 public:
  SweepWorkload(const Study& study, const Plan& plan, const RunContext& context);

  /// Until the work queue has no more or the monitor stops it, with checkpoints on the way and at a stop.
  RunCounts run_on(Backend& backend);

  std::optional<Job> next() override;
  [[nodiscard]] std::uint64_t waiting() const override;
  void store(std::uint64_t id, std::size_t first, std::span<const double> rows) override;
  void add_to_list(std::uint64_t id, std::string_view list, std::span<const double> rows) override;
  void finish(std::uint64_t id, Outcome outcome, std::vector<double> state) override;
  bool should_pause() override;
  void keep(std::uint64_t id, std::vector<double> state) override;
  void progress(double systems, std::uint64_t steps) override;

 private:
  /// A system that the back end is integrating. Only one thread touches it at a time.
  struct Live {
    /// Counts the rows that have gone to the work queue.
    ResumePoint point;
    /// The later rows, held back to make fewer and larger writes.
    std::vector<double> rows = {};
    double G = 1;
    std::shared_ptr<const std::vector<double>> times = {};
  };

  Live* start_next();
  Live& live(std::uint64_t id);
  Live release(std::uint64_t id);
  [[nodiscard]] std::size_t rows_held(const Live& system) const;
  void flush(Live& system);
  void flush_if_large(Live& system);

  const Study& study_;
  const Plan& plan_;
  StateFormats formats_;
  const SpoolLayout& spool_layout_;
  WorkQueue& queue_;
  FinishedSystems finished_;
  Monitor& monitor_;
  Pacing pacing_;
  std::shared_ptr<const std::vector<double>> extended_times_;
  CheckpointClock clock_;

  mutable std::mutex mutex_;
  std::deque<ResumePoint> taken_;
  std::vector<ResumePoint> paused_;
  std::unordered_map<std::uint64_t, Live> live_;
  bool queue_is_empty_ = false;
};

}  // namespace orbitsweep
