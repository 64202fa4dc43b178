#include "host/run/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "host/results/files/output_file.hpp"
#include "host/run/checkpoint/migration.hpp"
#include "host/run/checkpoint/state_formats.hpp"
#include "host/run/mpi/rank_client.hpp"
#include "host/run/mpi/rank_server.hpp"
#include "host/run/run_options.hpp"
#include "host/run/timing.hpp"

namespace orbitsweep {
namespace {

namespace fs = std::filesystem;
using Action = RunSummary::Action;

/// A run in the process that holds the result.
class Runner {
 public:
  /// `server` is null without MPI.
  Runner(const RunKind& kind, const RunOptions& options, Monitor& monitor, RankServer* server)
      : kind_(kind),
        options_(options),
        monitor_(monitor),
        server_(server),
        output_(options.output, options.force || options.resume),
        folder_(output_.folder()) {
    summary_.output = options.output;
    summary_.ranks = server != nullptr ? server->ranks() : 1;
  }

  RunSummary run() {
    if (std::optional<Checkpoint> checkpoint = find_start()) {
      carry_out(std::move(*checkpoint));
    } else {
      kind_.summarize(open_result(output_.path()), summary_, monitor_);
    }
    folder_.clear();
    summary_.seconds = stopwatch_.seconds();
    summary_.warnings = monitor_.warnings();
    return summary_;
  }

 private:
  /// The checkpoint to start from, or nothing if the result is complete. Sets the summary's action.
  std::optional<Checkpoint> find_start() {
    Checkpoint fresh = {kind_.identity(options_.shard)};
    if (!options_.resume) {
      if (folder_.has_unfinished_run() && !options_.force) {
        throw InputError(
            fmt::format("an unfinished run of {} lies in {}: pass --resume to carry on, or --force "
                        "to start again",
                        output_.path().string(), folder_.path().string()));
      }
      return fresh;
    }
    if (std::optional<Checkpoint> checkpoint = folder_.load(monitor_)) {
      require_same_run(checkpoint->identity, fresh.identity, output_.path());
      warn_of_new_round_off(kind_.plan(), checkpoint->identity.state_formats, monitor_);
      summary_.action = Action::resumed;
      return checkpoint;
    }
    if (folder_.has_first_format_batches()) {
      warn_of_new_round_off(kind_.plan(), {}, monitor_);
      summary_.action = Action::resumed;
      return fresh;
    }
    if (!fs::exists(output_.path())) {
      return fresh;
    }
    if (!kind_.resume_finished(output_, fresh.identity)) {
      summary_.action = Action::nothing;
      return std::nullopt;
    }
    summary_.action = Action::extended;
    return fresh;
  }

  void carry_out(Checkpoint checkpoint) {
    const SystemRange systems = shard_range(kind_.study().system_count(), options_.shard);
    const BackendChoice choice = choose_backend(backend_options(options_), kind_.plan(),
                                                kind_.jobs_at_once(systems.size() / summary_.ranks),
                                                speed_trial(kind_.study(), systems));
    summary_.backend = choice.backend->describe(kind_.plan());
    summary_.backend_reason = choice.reason;

    if (!options_.resume) {
      folder_.clear();
    }
    checkpoint = with_current_fields(
        std::move(checkpoint), kind_.identity(options_.shard),
        [&](const RunIdentity& identity) { return kind_.spool_layout(identity); }, folder_, monitor_);
    const RunIdentity identity = checkpoint.identity;
    const SpoolLayout spool_layout = kind_.spool_layout(identity);
    // If the run fails, the folder is kept only if --resume would gain from it.
    bool holds_work = (fs::exists(folder_.spool()) && summary_.action != Action::extended) ||
                      folder_.has_first_format_batches();
    try {
      const Spool spool(folder_.spool(), spool_layout);
      prepare(checkpoint, spool);
      const double systems_done = checkpoint.systems_done;
      DiskWorkQueue queue(folder_, spool, std::move(checkpoint), monitor_);
      monitor_.begin(static_cast<double>(spool_layout.systems().size()),
                     std::max(systems_done, static_cast<double>(queue.finished())));
      try {
        integrate(*choice.backend, identity, spool_layout, queue);
        publish(identity, spool);
      } catch (...) {
        holds_work = holds_work || queue.holds_work();
        throw;
      }
    } catch (...) {
      give_up(holds_work);
    }
  }

  /// Checks for room, brings in the work of an earlier run, and writes a new run's first checkpoint.
  void prepare(Checkpoint& checkpoint, const Spool& spool) {
    const SpoolLayout& spool_layout = spool.spool_layout();
    const std::uint64_t systems = spool_layout.systems().size();
    output_.require_room(
        spool_layout.schema().result_bytes(systems),
        std::max(0.0, spool_layout.bytes() - static_cast<double>(spool.file().disk_bytes())));
    if (summary_.action == Action::extended) {
      checkpoint.systems_done =
          kind_.spool_earlier_work(output_.path(), checkpoint.identity, spool, monitor_);
    }
    if (folder_.has_first_format_batches()) {
      kind_.spool_earlier_work(folder_.first_format_batches(), checkpoint.identity, spool, monitor_);
      // The batches may go only when their copy would survive a loss of power.
      spool.file().sync();
      folder_.save(checkpoint, true);
      fs::remove_all(folder_.first_format_batches());
    }
    if (summary_.action != Action::resumed) {
      folder_.save(checkpoint, false);
    }
  }

  void integrate(Backend& backend, const RunIdentity& identity, const SpoolLayout& spool_layout,
                 DiskWorkQueue& queue) {
    const auto ranks = static_cast<std::uint64_t>(summary_.ranks);
    const Pacing pacing = {options_.checkpoint_every, ranks, queue.waiting() / ranks + 1};
    RunCounts own;
    RunCounts others;
    const auto work = [&] {
      own = kind_.integrate({identity, spool_layout, queue, backend, monitor_, pacing});
    };
    if (server_ != nullptr) {
      others = server_->serve(queue, identity, pacing.share, work);
    } else {
      monitor_.watch(work);
    }
    summary_.lane_steps = own.lane_steps + others.lane_steps;
    summary_.live_steps = own.live_steps + others.live_steps;
    monitor_.throw_if_stopping();
    // A resumed run's progress is only an estimate, so make sure that the display ends at 100%.
    monitor_.add_progress(static_cast<double>(spool_layout.systems().size()), 0);
    monitor_.report();
  }

  void publish(const RunIdentity& identity, const Spool& spool) {
    const double bytes = spool.spool_layout().schema().result_bytes(spool.spool_layout().systems().size());
    NetcdfFile file = NetcdfFile::create(output_.draft());
    // Claim the space first: HDF5 does not recover well if the disk fills while it writes.
    RawFile(output_.draft()).reserve(static_cast<std::uint64_t>(bytes));
    kind_.write(file, identity, spool, monitor_);
    kind_.summarize(file, summary_, monitor_);
    file.close();
    output_.publish();
  }

  /// Throws the current exception again. If work is kept, the message says how to carry on.
  [[noreturn]] void give_up(bool holds_work) const {
    if (!holds_work) {
      folder_.clear();
      throw;
    }
    const std::string advice =
        fmt::format("The work so far is kept in {}: pass --resume to carry on", folder_.path().string());
    try {
      throw;
    } catch (const InputError&) {
      throw;
    } catch (const Interrupted&) {
      throw Interrupted("interrupted. " + advice);
    } catch (const std::runtime_error& failure) {
      if (monitor_.callback_failed()) {
        throw;
      }
      throw std::runtime_error(fmt::format("{}. {}", failure.what(), advice));
    }
  }

  const RunKind& kind_;
  const RunOptions& options_;
  Monitor& monitor_;
  RankServer* server_;
  Stopwatch stopwatch_;
  OutputFile output_;
  WorkFolder folder_;
  RunSummary summary_;
};

void check_options(const Study& study, const RunOptions& options) {
  shard_range(study.system_count(), options.shard);
  if (!(options.checkpoint_every >= 0)) {
    throw InputError(
        fmt::format("--checkpoint-every is {}: give seconds, or 0 for no checkpoints by the clock",
                    options.checkpoint_every));
  }
}

}  // namespace

RunSummary run_to_result(const RunKind& kind, const RunOptions& options) {
  check_options(kind.study(), options);
  Monitor monitor(options.callbacks);
  std::optional<Communicator> communicator;
  std::optional<RankServer> server;
  if (options.mpi && launched_ranks() > 1) {
    if (communicator.emplace().rank() > 0) {
      work_for_first_rank(*communicator, kind, options);
      RunSummary summary;
      summary.action = Action::helped;
      return summary;
    }
    server.emplace(*communicator, monitor);
  }
  for (const std::string& warning : kind.warnings()) {
    monitor.warn(warning);
  }
  return Runner(kind, options, monitor, server ? &*server : nullptr).run();
}

}  // namespace orbitsweep
