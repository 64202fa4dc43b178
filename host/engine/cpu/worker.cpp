#include "host/engine/cpu/worker.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <memory>
#include <utility>

#include "host/engine/cpu/lanes.hpp"
#include "host/engine/cpu/regrouping.hpp"
#include "host/engine/system/record_words.hpp"
#include "host/engine/system/system_driver.hpp"

namespace orbitsweep {
namespace {

using TaskPointer = std::unique_ptr<SystemDriver>;
using SteadyClock = std::chrono::steady_clock;

class Worker {
 public:
  Worker(const Plan& plan, Workload& workload, const KernelSet& kernels, std::size_t share)
      : plan_(plan),
        program_(plan.program()),
        workload_(workload),
        kernels_(kernels),
        quota_(std::min<std::size_t>(share, kernels.back()->lanes)),
        most_held_(std::min(share, Regrouping::systems_to_hold(program_, quota_))),
        running_(program_),
        starting_(program_),
        copies_(program_),
        scratch_(program_.layout.words),
        words_(program_) {
    copies_.use(whole_kernel_for(quota_));
  }

  RunCounts run(const std::atomic<bool>& abandoned) {
    while (!abandoned) {
      if (workload_.should_pause()) {
        pause();
        break;
      }
      const int to_alignment = steps_to_alignment();
      if (to_alignment == 0) refill();
      if (live_count() == 0) {
        if (used_up_ && observations_.empty() && waiting_.empty()) break;
        continue;
      }
      advance(to_alignment == 0 ? slice_ : std::min(slice_, to_alignment));
      attend();
    }
    return counts_;
  }

 private:
  struct Observation {
    SystemDriver* driver;
    /// Set if the system has left its lane.
    TaskPointer leaving;
  };

  [[nodiscard]] const kernels::CpuKernel& kernel_for(std::size_t systems) const {
    const auto fits = [systems](const auto* kernel) {
      return static_cast<std::size_t>(kernel->lanes) >= systems;
    };
    return **std::find_if(kernels_.begin(), kernels_.end() - 1, fits);
  }

  /// One that can also start and observe.
  [[nodiscard]] const kernels::CpuKernel& whole_kernel_for(std::size_t systems) const {
    const kernels::CpuKernel& kernel = kernel_for(systems);
    return kernel.start != nullptr ? kernel : *kernels_[kernels_.size() - 2];
  }

  [[nodiscard]] std::size_t live_count() const {
    return std::ranges::count_if(seats_, [](const Seat& seat) { return seat.driver != nullptr; });
  }

  [[nodiscard]] std::size_t first_live() const {
    return std::ranges::find_if(seats_, [](const Seat& seat) { return seat.driver != nullptr; }) -
           seats_.begin();
  }

  /// Newcomers wait until the others sample their orbits, so that all lanes sample in the same steps.
  int steps_to_alignment() {
    const std::size_t live = live_count();
    if (program_.adaptive || most_held_ > quota_ || live == 0 || live >= quota_ ||
        (used_up_ && waiting_.empty()))
      return 0;
    const auto steps = static_cast<std::uint64_t>(running_.header(first_live()).clock.steps);
    return static_cast<int>((0 - steps) % kernels::sampling_interval);
  }

  void refill() {
    const std::size_t live = live_count();
    if (used_up_) observe();
    while (!used_up_ && live + waiting_.size() < most_held_) {
      std::optional<Job> job = workload_.next();
      used_up_ = !job;
      if (job) waiting_.push_back({std::make_unique<SystemDriver>(plan_, workload_, std::move(*job))});
    }
    start_waiting();
    const std::size_t wanted = std::min(live + waiting_.size(), quota_);
    if (wanted == 0) return;
    if (running_.kernel() != &kernel_for(wanted)) repack(kernel_for(wanted));
    if (most_held_ > quota_) regroup();
    for (std::size_t lane = 0, seated = live_count(); seated < wanted; ++lane) {
      if (seats_[lane].driver) continue;
      running_.load(lane, waiting_.back().driver->record());
      seats_[lane] = std::move(waiting_.back());
      waiting_.pop_back();
      ++seated;
    }
  }

  void regroup() {
    const std::vector<std::size_t> lanes = regrouping_.regroup(seats_, waiting_, quota_);
    for (const std::size_t lane : lanes) empty_seat(lane);
    // Those that have given up their lanes go to the end of the line.
    std::ranges::rotate(waiting_, waiting_.end() - std::ssize(lanes));
  }

  void empty_seat(std::size_t lane) {
    running_.unload(lane, seats_[lane].driver->record());
    waiting_.push_back(std::exchange(seats_[lane], {}));
  }

  void empty_seats() {
    for (std::size_t lane = 0; lane < seats_.size(); ++lane) {
      if (seats_[lane].driver) empty_seat(lane);
    }
    seats_.clear();
  }

  void repack(const kernels::CpuKernel& kernel) {
    empty_seats();
    running_.use(kernel);
    seats_.resize(running_.count());
  }

  void start_waiting() {
    std::vector<SystemDriver*> fresh;
    for (const Seat& system : waiting_) {
      if (system.driver->needs_start()) fresh.push_back(system.driver.get());
    }
    while (!fresh.empty()) {
      starting_.use(whole_kernel_for(fresh.size()));
      const std::size_t count = std::min(fresh.size(), starting_.count());
      const auto batch = std::span(fresh).last(count);
      for (std::size_t lane = 0; lane < starting_.count(); ++lane)
        starting_.load(lane, batch[lane % count]->record());
      starting_.kernel()->start(program_, starting_.data());
      for (std::size_t lane = 0; lane < count; ++lane) {
        starting_.unload(lane, batch[lane]->record());
        batch[lane]->started();
      }
      fresh.resize(fresh.size() - count);
    }
  }

  void fill_empty_lanes() {
    const std::size_t model = first_live();
    for (std::size_t lane = 0; lane < seats_.size(); ++lane) {
      if (seats_[lane].driver || seats_[lane].has_stand_in) continue;
      running_.copy_lane(lane, running_, model);
      SystemDriver::Header header = running_.header(lane);
      header.goal = {kernels::infinity, kernels::infinity, 0};
      running_.set_header(lane, header);
      seats_[lane].has_stand_in = true;
    }
  }

  void advance(int limit) {
    fill_empty_lanes();
    const SteadyClock::time_point begun = SteadyClock::now();
    const std::uint64_t taken =
        most_held_ > quota_ && !waiting_.empty() ? take_steps_while_alike(limit) : take_steps(limit);
    const SteadyClock::duration spent = SteadyClock::now() - begun;
    // Slices of a few milliseconds keep pauses and progress prompt.
    if (spent < std::chrono::milliseconds(4) && std::cmp_equal(taken, slice_))
      slice_ = std::min(2 * slice_, 1 << 20);
    if (spent > std::chrono::milliseconds(32)) slice_ = std::max(slice_ / 2, 1);
    counts_.lane_steps += taken * seats_.size();
    counts_.live_steps += taken * live_count();
    unreported_steps_ += taken * live_count();
  }

  int take_steps(int limit) {
    const int taken = running_.kernel()->advance(program_, running_.data(), limit);
    if (taken == 0 || program_.scheme.drift != kernels::Operator::hybrid_drift) return taken;
    // The waiting for a lane that is in an encounter must show in the share of live lanes.
    for (std::size_t lane = 0; lane < seats_.size(); ++lane) {
      const kernels::EncounterSteps<double> steps = running_.take_encounter_steps(lane);
      counts_.lane_steps += static_cast<std::uint64_t>(steps.of_pack);
      counts_.live_steps += seats_[lane].driver ? static_cast<std::uint64_t>(steps.own) : 0;
      seats_[lane].meeting = steps.own > 0 && most_held_ > quota_ ? running_.bodies_in_encounter(lane) : 0;
    }
    return taken;
  }

  /// Until a system leaves the group.
  int take_steps_while_alike(int limit) {
    const int at_first = regrouping_.mismatch(seats_);
    int taken = 0;
    while (taken < limit && regrouping_.mismatch(seats_) <= at_first && take_steps(1) > 0) ++taken;
    return taken;
  }

  /// Lanes are often due all together, and one copy of the pack then serves them all.
  void copy_for_observing(std::size_t lane) {
    const std::size_t place = observations_.size();
    if (lane == 0 && place == 0 && copies_.kernel() == running_.kernel()) {
      copies_.copy_all(running_);
      pack_is_copied_ = true;
    }
    pack_is_copied_ = pack_is_copied_ && place == lane;
    if (!pack_is_copied_) copies_.copy_lane(place, running_, lane);
  }

  void attend() {
    pack_is_copied_ = false;
    double progress = 0;
    for (std::size_t lane = 0; lane < seats_.size(); ++lane) {
      Seat& seat = seats_[lane];
      SystemDriver::Header header = running_.header(lane);
      if (seat.driver) progress += seat.driver->new_progress(header);
      if (!kernels::is_due(program_, header)) continue;
      seat.has_stand_in = false;
      if (!seat.driver) continue;
      if (kernels::halt_cause(header.halt.code).kind == kernels::HaltKind::paused) {
        // The system's earlier snapshots must not see what it hands over here.
        if (std::ranges::count(observations_, seat.driver.get(), &Observation::driver) > 0) observe();
        running_.unload(lane, seat.driver->record());
        seat.driver->end_pause();
        running_.load(lane, seat.driver->record());
        continue;
      }
      copy_for_observing(lane);
      Observation& observation = observations_.emplace_back(Observation{seat.driver.get(), nullptr});
      if (seat.driver->pass(header)) {
        running_.set_header(lane, header);
      } else {
        running_.unload(lane, seat.driver->record());
        observation.leaving = std::move(seat.driver);
      }
      if (observations_.size() == copies_.count()) observe();
    }
    workload_.progress(progress, std::exchange(unreported_steps_, 0));
  }

  /// Copies are gathered until they fill a pack, so that outputs at different steps cost no more.
  void observe() {
    if (observations_.empty()) return;
    for (std::size_t lane = observations_.size(); lane < copies_.count(); ++lane)
      copies_.copy_lane(lane, copies_, 0);
    copies_.kernel()->observe(program_, copies_.data());
    for (std::size_t lane = 0; lane < observations_.size(); ++lane) {
      Observation& observation = observations_[lane];
      if (!observation.leaving) {
        copies_.unload(lane, scratch_, words_.observed);
        observation.driver->observed(scratch_);
        continue;
      }
      copies_.unload(lane, scratch_);
      if (!observation.driver->conclude(scratch_)) {
        waiting_.push_back({std::move(observation.leaving)});
      }
    }
    observations_.clear();
  }

  void pause() {
    observe();
    start_waiting();
    empty_seats();
    for (const Seat& system : waiting_) system.driver->keep();
  }

  const Plan& plan_;
  const kernels::Program& program_;
  Workload& workload_;
  const KernelSet& kernels_;
  /// The most systems that run at once, and that the worker holds.
  std::size_t quota_;
  std::size_t most_held_;

  Lanes running_;
  Lanes starting_;
  Lanes copies_;
  std::vector<Seat> seats_;
  std::vector<Observation> observations_;
  std::vector<Seat> waiting_;
  std::vector<double> scratch_;
  RecordWords words_;
  Regrouping regrouping_;

  bool used_up_ = false;
  bool pack_is_copied_ = false;
  int slice_ = 1;
  std::uint64_t unreported_steps_ = 0;
  RunCounts counts_;
};

}  // namespace

RunCounts work_on_cpu(const Plan& plan, Workload& workload, const KernelSet& kernels, std::size_t share,
                      const std::atomic<bool>& abandoned) {
  return Worker(plan, workload, kernels, share).run(abandoned);
}

}  // namespace orbitsweep
