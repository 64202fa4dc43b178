#include "host/engine/groups/grouped_system.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>
#include <utility>

#include "host/engine/system/logged_rows.hpp"
#include "host/engine/system/records.hpp"
#include "host/engine/system/state_check.hpp"

namespace orbitsweep {
namespace {

/// The snapshots of a stage take about 64 MB at most, unless a single one is larger.
constexpr std::size_t stage_words = std::size_t{1} << 23U;

}  // namespace

GroupedSystem::GroupedSystem(const Plan& plan, Workload& workload, Job job)
    : model_(&plan.model()),
      grouping_(plan.grouping()),
      workload_(&workload),
      job_(std::move(job)),
      common_(Grouping::common_part(job_.setup)),
      per_unit_mass_(is_per_unit_mass(plan.program(), job_.setup)),
      joiner_(*model_, *grouping_, per_unit_mass_),
      attempts_(grouping_->count()) {
  if (job_.state.empty()) {
    state_ = {.t_stop = kernels::not_a_number, .groups = std::vector<GroupState>(grouping_->count())};
  } else {
    state_ = grouped_state_from(std::exchange(job_.state, {}));
    require_of_state(state_.groups.size() == grouping_->count() && state_.stored <= state_.stage_end &&
                     state_.stage_end <= times().size());
  }
  if (state_.stored == state_.stage_end && !is_stopping()) begin_stage();
  set_stage_times();
  for (std::size_t group = 0; group < attempts_.size(); ++group) note_saved(group);
}

bool GroupedSystem::is_stopping() const { return !std::isnan(state_.t_stop); }

void GroupedSystem::begin_stage() {
  const std::size_t snapshot_words = grouping_->count() * Snapshot::words(grouping_->model());
  const std::size_t each = std::max<std::size_t>(stage_words / snapshot_words, 1);
  // Stages end at the same snapshots however the run is resumed or extended.
  const std::size_t stages_done = (std::max<std::size_t>(state_.stored, 1) - 1) / each;
  state_.stage_end = std::min((stages_done + 1) * each + 1, times().size());
  for (GroupState& group : state_.groups) group.done = false;
}

void GroupedSystem::set_stage_times() {
  const auto end = times().begin() + static_cast<std::ptrdiff_t>(state_.stage_end);
  common_.times = end == times().end() ? job_.setup.times
                                       : std::make_shared<const std::vector<double>>(times().begin(), end);
}

void GroupedSystem::note_saved(std::size_t group) {
  attempts_[group].rows = state_.groups[group].rows.size();
  attempts_[group].events = state_.groups[group].events.size();
}

bool GroupedSystem::is_repeating() const { return std::ranges::all_of(state_.groups, &GroupState::done); }

std::vector<std::size_t> GroupedSystem::due_groups() const {
  const bool repeating = is_repeating();
  std::vector<std::size_t> due;
  for (std::size_t group = 0; group < attempts_.size(); ++group) {
    if (repeating ? !attempts_[group].outcome : !state_.groups[group].done) due.push_back(group);
  }
  return due;
}

double GroupedSystem::stage_share() const {
  if (is_stopping() || is_repeating()) return 0;
  return (common_.times->back() - times().front()) / (times().back() - times().front());
}

Job GroupedSystem::job_for(std::size_t group, std::uint64_t id) {
  Job job = {id, grouping_->setup(job_.setup, common_, group), state_.groups[group].state};
  // A planet that is massless in this system must count once in the sums.
  for (std::size_t place = 1; per_unit_mass_ && group > 0 && place < job.setup.bodies.size(); ++place) {
    if (grouping_->is_shared(place)) job.setup.bodies[place] = absent_body;
  }
  if (is_stopping() && !state_.groups[group].stopped)
    job.setup.times =
        std::make_shared<const std::vector<double>>(std::vector{times().front(), state_.t_stop});
  return job;
}

void GroupedSystem::store(std::size_t group, std::size_t /*first*/, std::span<const double> rows) {
  std::vector<double>& held = state_.groups[group].rows;
  if (!is_stopping()) held.insert(held.end(), rows.begin(), rows.end());
}

void GroupedSystem::add_events(std::size_t group, std::span<const double> rows) {
  std::vector<double>& held = state_.groups[group].events;
  if (!is_stopping()) held.insert(held.end(), rows.begin(), rows.end());
}

void GroupedSystem::finish(std::size_t group, Outcome outcome, std::vector<double> state) {
  // A group that has stopped has no state there, and keeps its last one.
  if (outcome.status == Status::finished) keep(group, std::move(state));
  state_.groups[group].done = true;
  attempts_[group].outcome = std::move(outcome);
}

void GroupedSystem::keep(std::size_t group, std::vector<double> state) {
  state_.groups[group].state = std::move(state);
  note_saved(group);
}

void GroupedSystem::keep() {
  for (std::size_t group = 0; group < attempts_.size(); ++group) {
    state_.groups[group].rows.resize(attempts_[group].rows);
    state_.groups[group].events.resize(attempts_[group].events);
  }
  workload_->keep(job_.id, to_words(state_));
}

void GroupedSystem::hand_over(std::size_t snapshots, double until) {
  const std::size_t width = Snapshot::words(grouping_->model());
  std::vector<double> whole(Snapshot::words(*model_));
  for (std::size_t at = 0; state_.stored < snapshots; at += width) {
    for (std::size_t group = 0; group < attempts_.size(); ++group) {
      require_of_state(at + width <= state_.groups[group].rows.size());
      joiner_.add_row(group, std::span(state_.groups[group].rows).subspan(at, width), whole);
    }
    workload_->store(job_.id, state_.stored++, whole);
  }
  for (std::size_t group = 0; group < attempts_.size(); ++group) {
    state_.groups[group].rows = {};
    const std::vector<double> events = std::exchange(state_.groups[group].events, {});
    EventWords words;
    for (std::span rest(events); rest.size() >= words.size(); rest = rest.subspan(words.size())) {
      std::ranges::copy(rest.first(words.size()), words.begin());
      auto event = std::bit_cast<EventRow>(words);
      auto body = static_cast<int>(event.body);
      auto other = static_cast<int>(event.other);
      if (is_before(until, event.t) || !joiner_.renumber(group, body, other)) continue;
      event.body = body;
      event.other = other;
      workload_->add_to_list(job_.id, "event", std::bit_cast<EventWords>(event));
    }
    note_saved(group);
  }
}

void GroupedSystem::bring_others_to(double t_stop) {
  state_.t_stop = t_stop;
  for (std::size_t group = 0; group < attempts_.size(); ++group) {
    const Outcome& outcome = *attempts_[group].outcome;
    state_.groups[group].stopped = outcome.status != Status::finished && outcome.t_stop == t_stop;
    if (state_.groups[group].stopped) continue;
    state_.groups[group] = {};
    attempts_[group] = {};
  }
}

void GroupedSystem::finish_system(const Outcome& deciding) {
  Outcome whole;
  for (std::size_t group = 0; group < attempts_.size(); ++group)
    joiner_.add_outcome(group, *attempts_[group].outcome, whole);
  whole.status = deciding.status;
  whole.t_stop = deciding.t_stop;
  whole.snapshots = deciding.snapshots;
  std::ranges::sort(whole.events, [&](const Event& a, const Event& b) {
    return a.t == b.t ? a.body < b.body : is_before(a.t, b.t);
  });
  const bool finished = whole.status == Status::finished;
  workload_->finish(job_.id, std::move(whole), finished ? to_words(state_) : std::vector<double>());
}

bool GroupedSystem::end_stage() {
  const Outcome* first = nullptr;
  std::size_t snapshots = state_.stage_end;
  for (std::size_t group = 0; group < attempts_.size(); ++group) {
    const Outcome& outcome = *attempts_[group].outcome;
    snapshots = std::min(snapshots, outcome.snapshots);
    if (is_stopping() ? !state_.groups[group].stopped : outcome.status == Status::finished) continue;
    if (first == nullptr || is_before(outcome.t_stop, first->t_stop)) first = &outcome;
  }
  if (!is_stopping()) {
    hand_over(snapshots, first != nullptr ? first->t_stop : times().back());
    if (first != nullptr) bring_others_to(first->t_stop);
  }
  if (first == nullptr && state_.stored < times().size()) {
    begin_stage();
    set_stage_times();
    std::ranges::fill(attempts_, Attempt());
  }
  if (!due_groups().empty()) return false;
  finish_system(first != nullptr ? *first : *attempts_.front().outcome);
  return true;
}

}  // namespace orbitsweep
