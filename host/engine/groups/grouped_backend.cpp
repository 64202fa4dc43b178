#include "host/engine/groups/grouped_backend.hpp"

#include <atomic>
#include <deque>
#include <map>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "host/engine/groups/grouped_system.hpp"

namespace orbitsweep {
namespace {

/// Hands out the groups of a workload's systems.
class GroupWorkload final : public Workload {
 public:
  GroupWorkload(const Plan& plan, Workload& whole)
      : plan_(plan), grouping_(*plan.grouping()), whole_(whole) {}

  std::optional<Job> next() override {
    std::unique_lock lock(mutex_);
    while (queue_.empty() && open_next_system()) {
    }
    if (queue_.empty()) return std::nullopt;
    const std::uint64_t id = queue_.front();
    queue_.pop_front();
    lock.unlock();
    return open(id).system.job_for(group_of(id), id);
  }

  [[nodiscard]] std::uint64_t waiting() const override {
    const std::scoped_lock lock(mutex_);
    return queue_.size() + (used_up_ ? 0 : whole_.waiting() * grouping_.count());
  }

  void store(std::uint64_t id, std::size_t first, std::span<const double> rows) override {
    open(id).system.store(group_of(id), first, rows);
  }

  void add_to_list(std::uint64_t id, std::string_view list, std::span<const double> rows) override {
    if (list != "event") throw std::logic_error("a system in groups can list only events");
    open(id).system.add_events(group_of(id), rows);
  }

  void finish(std::uint64_t id, Outcome outcome, std::vector<double> state) override {
    Open& own = open(id);
    own.system.finish(group_of(id), std::move(outcome), std::move(state));
    if (--own.running > 0) return;
    const bool ended = own.system.due_groups().empty() && own.system.end_stage();
    const std::scoped_lock lock(mutex_);
    repeating_ -= own.repeats ? 1 : 0;
    if (ended) {
      open_.erase(id / grouping_.count());
    } else {
      enqueue(id / grouping_.count(), own);
    }
  }

  /// A group that repeats its end would only have to do so again after a pause.
  bool should_pause() override { return repeating_ == 0 && whole_.should_pause(); }

  void keep(std::uint64_t id, std::vector<double> state) override {
    open(id).system.keep(group_of(id), std::move(state));
    const std::scoped_lock lock(mutex_);
    queue_.push_front(id);
  }

  void progress(double systems, std::uint64_t steps) override {
    const std::uint64_t before = steps_.fetch_add(steps);
    whole_.progress(systems * stage_share_ / static_cast<double>(grouping_.count()),
                    (before + steps) / grouping_.count() - before / grouping_.count());
  }

  [[nodiscard]] bool has_work() const { return !used_up_ || !queue_.empty(); }

  void keep_open_systems() {
    for (auto& [number, own] : open_) own.system.keep();
  }

  /// Jobs whose state is that of a whole system, as an earlier release saved it.
  std::vector<Job> take_ungrouped() { return std::move(ungrouped_); }

 private:
  struct Open {
    template <class... Arguments>
    explicit Open(Arguments&&... arguments) : system(std::forward<Arguments>(arguments)...) {}

    GroupedSystem system;
    std::atomic<std::size_t> running = 0;
    bool repeats = false;
  };

  [[nodiscard]] std::size_t group_of(std::uint64_t id) const { return id % grouping_.count(); }

  Open& open(std::uint64_t id) {
    const std::scoped_lock lock(mutex_);
    return open_.at(id / grouping_.count());
  }

  bool open_next_system() {
    std::optional<Job> job = used_up_ ? std::nullopt : whole_.next();
    used_up_ = !job;
    if (job && !job->state.empty() && job->state.front() != grouped_state_mark) {
      ungrouped_.push_back(std::move(*job));
    } else if (job) {
      enqueue(opened_, open_.try_emplace(opened_, plan_, whole_, std::move(*job)).first->second);
      ++opened_;
    }
    return !used_up_;
  }

  void enqueue(std::uint64_t number, Open& own) {
    const std::vector<std::size_t> due = own.system.due_groups();
    own.running = due.size();
    own.repeats = own.system.is_repeating();
    repeating_ += own.repeats ? 1 : 0;
    stage_share_ = own.system.stage_share();
    for (const std::size_t group : due) queue_.push_back(number * grouping_.count() + group);
  }

  const Plan& plan_;
  const Grouping& grouping_;
  Workload& whole_;

  mutable std::mutex mutex_;
  std::map<std::uint64_t, Open> open_;
  std::deque<std::uint64_t> queue_;
  std::vector<Job> ungrouped_;
  std::uint64_t opened_ = 0;
  bool used_up_ = false;
  std::atomic<int> repeating_ = 0;
  std::atomic<double> stage_share_ = 1;
  std::atomic<std::uint64_t> steps_ = 0;
};

/// Hands out jobs that have been taken from a workload already.
class TakenJobs final : public Workload {
 public:
  TakenJobs(std::vector<Job> jobs, Workload& owner) : jobs_(std::move(jobs)), owner_(owner) {}

  std::optional<Job> next() override {
    const std::size_t index = next_++;
    return index < jobs_.size() ? std::optional(std::move(jobs_[index])) : std::nullopt;
  }
  [[nodiscard]] std::uint64_t waiting() const override {
    return jobs_.size() - std::min(next_.load(), jobs_.size());
  }
  void store(std::uint64_t id, std::size_t first, std::span<const double> rows) override {
    owner_.store(id, first, rows);
  }
  void add_to_list(std::uint64_t id, std::string_view list, std::span<const double> rows) override {
    owner_.add_to_list(id, list, rows);
  }
  void finish(std::uint64_t id, Outcome outcome, std::vector<double> state) override {
    owner_.finish(id, std::move(outcome), std::move(state));
  }
  bool should_pause() override { return owner_.should_pause(); }
  void keep(std::uint64_t id, std::vector<double> state) override { owner_.keep(id, std::move(state)); }
  void progress(double systems, std::uint64_t steps) override { owner_.progress(systems, steps); }

 private:
  std::vector<Job> jobs_;
  std::atomic<std::size_t> next_ = 0;
  Workload& owner_;
};

class GroupedBackend final : public Backend {
 public:
  explicit GroupedBackend(std::unique_ptr<Backend> backend) : backend_(std::move(backend)) {}

  [[nodiscard]] std::string describe(const Plan& plan) const override {
    return backend_->describe(plan.grouping() != nullptr ? plan.group_plan() : plan);
  }

  RunCounts run(const Plan& plan, Workload& workload) override {
    if (plan.grouping() == nullptr) return backend_->run(plan, workload);
    RunCounts total;
    const auto run_on = [&](const Plan& own_plan, Workload& jobs) {
      add_counts(total, backend_->run(own_plan, jobs));
    };
    GroupWorkload groups(plan, workload);
    while (groups.has_work() && !groups.should_pause()) run_on(plan.group_plan(), groups);
    groups.keep_open_systems();

    TakenJobs ungrouped(groups.take_ungrouped(), workload);
    if (ungrouped.waiting() > 0) run_on(plan, ungrouped);
    while (std::optional<Job> job = ungrouped.next()) workload.keep(job->id, std::move(job->state));
    return total;
  }

 private:
  std::unique_ptr<Backend> backend_;
};

}  // namespace

std::unique_ptr<Backend> with_groups(std::unique_ptr<Backend> backend) {
  return std::make_unique<GroupedBackend>(std::move(backend));
}

}  // namespace orbitsweep
