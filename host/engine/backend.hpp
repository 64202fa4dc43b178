// The one interface that the CPU and the GPUs stand behind.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/engine/compile/plan.hpp"
#include "host/engine/model.hpp"
#include "host/engine/outcome.hpp"

namespace orbitsweep {

/// One system to integrate.
struct Job {
  /// The caller's name for it, handed back with all that it yields.
  std::uint64_t id = 0;
  SystemSetup setup;
  /// Empty to start afresh, or a state that Workload::keep or finish was given for the same model and
  /// setup. The setup's `times` may have grown at their end, which extends a finished system.
  std::vector<double> state;
};

/// Where a back end gets its systems and leaves what they yield. Its threads call these concurrently.
/// An exception thrown here ends the run and comes out of Backend::run.
class Workload {
 public:
  Workload() = default;
  Workload(const Workload&) = delete;
  Workload& operator=(const Workload&) = delete;
  virtual ~Workload() = default;

  /// Empty when there are no more; the caller does not ask again.
  virtual std::optional<Job> next() = 0;
  /// About how many jobs are still to be handed out, so that threads and devices share them evenly.
  [[nodiscard]] virtual std::uint64_t waiting() const = 0;
  /// Snapshot rows from number `first` on: each once, in order, in pieces of bounded size.
  virtual void store(std::uint64_t id, std::size_t first, std::span<const double> rows) = 0;
  /// Rows of one of the lists in host/schema, named by its dimension, with a number for each of its columns.
  /// Give each row once, when it is certain. The rows need no place in a saved state.
  virtual void add_to_list(std::uint64_t /*id*/, std::string_view /*list*/,
                           std::span<const double> /*rows*/) {}
  /// After the job's last store(). `state` is empty unless the status is `finished`.
  virtual void finish(std::uint64_t id, Outcome outcome, std::vector<double> state) = 0;
  /// Asked many times a second. Once true, each unfinished job goes to keep() and run() returns.
  virtual bool should_pause() { return false; }
  /// `state` carries on, to the same bits on any back end, from after the job's last store().
  virtual void keep(std::uint64_t /*id*/, std::vector<double> /*state*/) {}
  /// Work done since the last call. A system counts 1 from its start to its end, however early.
  virtual void progress(double /*systems*/, std::uint64_t /*steps*/) {}
};

struct RunCounts {
  /// Steps executed over all lanes, idle ones too.
  std::uint64_t lane_steps = 0;
  /// Those that advanced a live system.
  std::uint64_t live_steps = 0;
  /// On GPUs, the time that the busiest spent in the kernels that take steps, by its own clock.
  double kernel_seconds = 0;
};

inline void add_counts(RunCounts& total, const RunCounts& more) {
  total.lane_steps += more.lane_steps;
  total.live_steps += more.live_steps;
  total.kernel_seconds += more.kernel_seconds;
}

class Backend {
 public:
  Backend() = default;
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  /// As in "cpu (avx2, 2 threads)".
  [[nodiscard]] virtual std::string describe(const Plan& plan) const = 0;
  /// Returns when the workload is used up or pauses.
  virtual RunCounts run(const Plan& plan, Workload& workload) = 0;
};

struct BackendOptions {
  /// `auto`, `cpu` or `cuda`.
  std::string backend = "auto";
  /// `auto`, `block`, `packed` or `thread`.
  std::string layout = "auto";
  /// `auto`, `avx512`, `avx2`, `neon` or `scalar`.
  std::string isa = "auto";
  /// 0 for every core that the process may use.
  int threads = 0;
  /// Empty for all the GPUs.
  std::vector<int> devices;
};

struct BackendChoice {
  std::unique_ptr<Backend> backend;
  /// Why `auto` took the CPU, or empty.
  std::string reason;
};

struct TrialSpeed {
  /// Once the back end is under way.
  double steps_per_second = 0;
  /// What the whole run would take.
  double run_seconds = 0;
};

/// Runs a sample of the study on a back end for about so many seconds.
using SpeedTrial = std::function<TrialSpeed(Backend&, double seconds)>;

/// With a trial, `auto` measures a GPU against the CPU if the run is long. Otherwise it goes by an estimate.
/// Throws InputError for an unknown name, and std::runtime_error with the reason for what is not usable.
BackendChoice choose_backend(const BackendOptions& options, const Plan& plan, std::uint64_t systems,
                             const SpeedTrial& trial = {});

/// Every instruction set and CUDA layout that can run here, the scalar CPU path first.
std::vector<BackendOptions> available_backends();

}  // namespace orbitsweep
