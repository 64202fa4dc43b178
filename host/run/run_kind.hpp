// What `run`, `dissipation` and `converge` each supply to the runner, which does the rest for all three:
// checkpoints, shards, MPI, and putting the result in place.
#pragma once

#include <cstdint>
#include <filesystem>

#include "host/engine/backend.hpp"
#include "host/results/files/output_file.hpp"
#include "host/results/netcdf/netcdf_file.hpp"
#include "host/run/checkpoint/spool.hpp"
#include "host/run/checkpoint/work_folder.hpp"
#include "host/run/checkpoint/work_queue.hpp"
#include "host/run/monitor.hpp"
#include "host/run/pacing.hpp"
#include "orbitsweep/data/run.hpp"

namespace orbitsweep {

/// All that one process needs to do its part of a run.
struct RunContext {
  const RunIdentity& identity;
  const SpoolLayout& spool_layout;
  WorkQueue& queue;
  Backend& backend;
  Monitor& monitor;
  Pacing pacing;
};

class RunKind {
 public:
  RunKind() = default;
  RunKind(const RunKind&) = delete;
  RunKind& operator=(const RunKind&) = delete;
  virtual ~RunKind() = default;

  [[nodiscard]] virtual const Study& study() const = 0;
  /// The plan for which the back end is chosen.
  [[nodiscard]] virtual const Plan& plan() const = 0;
  /// How many integrations a back end can be given at once, for so many systems.
  [[nodiscard]] virtual std::uint64_t jobs_at_once(std::uint64_t systems) const { return systems; }
  [[nodiscard]] virtual std::vector<std::string> warnings() const { return study().warnings(); }
  /// The identity of a run that starts afresh.
  [[nodiscard]] virtual RunIdentity identity(const Shard& shard) const = 0;
  [[nodiscard]] virtual SpoolLayout spool_layout(const RunIdentity& identity) const = 0;

  /// For --resume on a finished result. Returns whether there is more to integrate, and if so changes
  /// `identity` to say what. Throws InputError for the result of another study.
  virtual bool resume_finished(OutputFile& output, RunIdentity& identity) const = 0;
  /// Puts earlier work into a new spool: that in the result that is being extended, or in the folder's
  /// first_format_batches(). Returns how much it is, in systems.
  virtual double spool_earlier_work(const std::filesystem::path& source, const RunIdentity& identity,
                                    const Spool& spool, Monitor& monitor) const = 0;

  /// Until the work queue is empty or the monitor stops it, with checkpoints on the way and at a stop.
  virtual RunCounts integrate(const RunContext& context) const = 0;
  /// Every system in the spool is finished.
  virtual void write(NetcdfFile& file, const RunIdentity& identity, const Spool& spool,
                     Monitor& monitor) const = 0;
  /// Fills in what the user is told of a finished result, and gives its warnings.
  virtual void summarize(const NetcdfFile& file, RunSummary& summary, Monitor& monitor) const = 0;
};

}  // namespace orbitsweep
