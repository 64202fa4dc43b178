// Runs a study on a back end and holds all that it yields.
#pragma once

#include <algorithm>
#include <bit>
#include <deque>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "host/engine/backend.hpp"
#include "host/study/study.hpp"

namespace orbitsweep {

inline BackendOptions on_cpu(const std::string& isa = "auto", int threads = 1) {
  BackendOptions options;
  options.backend = "cpu";
  options.isa = isa;
  options.threads = threads;
  return options;
}

class Collector final : public Workload {
 public:
  struct Yield {
    std::vector<double> rows;
    Outcome outcome;
    std::vector<double> state;
  };

  explicit Collector(const std::string& json, bool budget = false)
      : study_(Study::parse(json, "study", ".")),
        plan_(model_of(study_, budget)),
        yields_(study_.system_count()) {
    for (std::uint64_t id = 0; id < yields_.size(); ++id) jobs_.push_back({id, study_.system(id), {}});
  }

  /// Pauses at every `pause_every`th chance, if not 0, and goes on with the next of the back ends.
  Collector& run(const std::vector<BackendOptions>& backends, int pause_every = 0) {
    pause_every_ = pause_every;
    for (std::size_t turn = 0; !jobs_.empty(); ++turn) {
      chances_ = 0;
      const RunCounts counts =
          choose_backend(backends[turn % backends.size()], plan_, 1).backend->run(plan_, *this);
      counts_ = {counts_.lane_steps + counts.lane_steps, counts_.live_steps + counts.live_steps};
      std::ranges::move(kept_, std::front_inserter(jobs_));
      pauses_ += kept_.empty() ? 0 : 1;
      kept_.clear();
    }
    return *this;
  }

  /// Takes over another's finished systems, to carry them on.
  void extend(const Collector& earlier) {
    yields_ = earlier.yields_;
    for (Job& job : jobs_) job.state = yields_[job.id].state;
  }

  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const std::vector<Yield>& yields() const { return yields_; }
  [[nodiscard]] const Outcome& outcome(std::size_t system = 0) const { return yields_.at(system).outcome; }
  [[nodiscard]] Snapshot last(std::size_t system = 0) const { return {plan_.model(), outcome(system).last}; }
  [[nodiscard]] RunCounts counts() const { return counts_; }
  [[nodiscard]] int pauses() const { return pauses_; }
  [[nodiscard]] double systems_done() const { return systems_done_; }

  /// Everything reported, for exact comparison.
  [[nodiscard]] std::vector<std::uint64_t> bits() const {
    std::vector<std::uint64_t> all;
    const auto add = [&all](const std::vector<double>& numbers) {
      for (const double number : numbers) all.push_back(std::bit_cast<std::uint64_t>(number));
    };
    for (const auto& [rows, outcome, state] : yields_) {
      all.insert(all.end(), {static_cast<std::uint64_t>(outcome.status), outcome.steps, outcome.snapshots});
      add({outcome.t_stop, outcome.energy_error, outcome.step_ratio, outcome.closest_approach});
      add(outcome.max_eccentricity);
      add(outcome.last);
      add(rows);
      for (const Event& event : outcome.events) add({event.t, 1.0 * event.body, 1.0 * event.other});
    }
    return all;
  }

  std::optional<Job> next() override {
    const std::lock_guard lock(mutex_);
    if (jobs_.empty()) return std::nullopt;
    Job job = std::move(jobs_.front());
    jobs_.pop_front();
    return job;
  }
  [[nodiscard]] std::uint64_t waiting() const override {
    const std::lock_guard lock(mutex_);
    return jobs_.size();
  }
  void store(std::uint64_t id, std::size_t first, std::span<const double> rows) override {
    std::vector<double>& stored = yields_[id].rows;
    if (first * Snapshot::words(plan_.model()) != stored.size()) throw std::logic_error("a gap or a repeat");
    stored.insert(stored.end(), rows.begin(), rows.end());
  }
  void finish(std::uint64_t id, Outcome outcome, std::vector<double> state) override {
    if (state.size() > plan_.state_words()) throw std::logic_error("a state is longer than promised");
    yields_[id].outcome = std::move(outcome);
    yields_[id].state = std::move(state);
  }
  bool should_pause() override {
    const std::lock_guard lock(mutex_);
    return pause_every_ > 0 && ++chances_ > pause_every_;
  }
  void keep(std::uint64_t id, std::vector<double> state) override {
    const std::lock_guard lock(mutex_);
    kept_.push_back({id, study_.system(id), std::move(state)});
  }
  void progress(double systems, std::uint64_t /*steps*/) override {
    const std::lock_guard lock(mutex_);
    systems_done_ += systems;
  }

 private:
  static Model model_of(const Study& study, bool budget) {
    Model model = study.model();
    model.budget = budget;
    return model;
  }

  Study study_;
  Plan plan_;
  std::vector<Yield> yields_;
  mutable std::mutex mutex_;
  std::deque<Job> jobs_;
  std::vector<Job> kept_;
  RunCounts counts_;
  double systems_done_ = 0;
  int pause_every_ = 0;
  int chances_ = 0;
  int pauses_ = 0;
};

}  // namespace orbitsweep
