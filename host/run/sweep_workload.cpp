#include "host/run/sweep_workload.hpp"

#include <algorithm>
#include <iterator>
#include <stdexcept>

#include "host/results/lists.hpp"

namespace orbitsweep {
namespace {

/// The most numbers that one system gathers before they are written. It is low, since a GPU has a hundred
/// thousand systems under way.
constexpr std::size_t most_words_held = 512;
/// The same for a system whose snapshots come a few at a time.
constexpr std::size_t most_words_held_for_long = 48;
constexpr std::uint64_t most_systems_taken = 2048;
/// What a crash may cost of the finished systems.
constexpr double longest_wait_seconds = 0.02;

}  // namespace

SweepWorkload::SweepWorkload(const Study& study, const Plan& plan, const RunContext& context)
    : study_(study),
      plan_(plan),
      formats_(plan, context.identity.state_formats),
      spool_layout_(context.spool_layout),
      queue_(context.queue),
      finished_(queue_),
      monitor_(context.monitor),
      pacing_(context.pacing),
      clock_(monitor_, pacing_.checkpoint_every) {
  if (!context.identity.extended_times.empty()) {
    extended_times_ = std::make_shared<const std::vector<double>>(context.identity.extended_times);
  }
}

RunCounts SweepWorkload::run_on(Backend& backend) {
  RunCounts total;
  while (!monitor_.stopping() && !(queue_is_empty_ && taken_.empty())) {
    try {
      add_counts(total, backend.run(plan_, *this));
    } catch (...) {
      // A back end's failure must not cost the systems that it finished.
      finished_.hand_over();
      throw;
    }
    finished_.hand_over();
    if (should_pause()) {
      queue_.keep(paused_);
      clock_.restart();
    }
    taken_.insert(taken_.begin(), std::move_iterator(paused_.begin()), std::move_iterator(paused_.end()));
    paused_.clear();
  }
  return total;
}

SweepWorkload::Live* SweepWorkload::start_next() {
  const std::scoped_lock lock(mutex_);
  if (live_.size() >= pacing_.share) {
    return nullptr;
  }
  if (taken_.empty() && !queue_is_empty_) {
    // Batches shrink towards the end, so that the ranks finish together.
    const std::uint64_t batch =
        std::clamp<std::uint64_t>(queue_.waiting() / (8 * pacing_.ranks), 1, most_systems_taken);
    std::ranges::move(queue_.take(batch), std::back_inserter(taken_));
    queue_is_empty_ = taken_.empty();
  }
  if (taken_.empty()) {
    return nullptr;
  }
  Live& system = live_[taken_.front().system];
  system.point = std::move(taken_.front());
  taken_.pop_front();
  return &system;
}

std::optional<Job> SweepWorkload::next() {
  Live* const system = start_next();
  if (system == nullptr) {
    return std::nullopt;
  }
  ResumePoint& point = system->point;
  if (point.state.empty()) {
    point = {point.system};
  }
  Job job = {point.system, study_.system(point.system), formats_.for_engine(std::exchange(point.state, {}))};
  if (extended_times_) {
    job.setup.times = extended_times_;
  }
  system->G = job.setup.G;
  system->times = job.setup.times;
  clock_.note_start(1);
  return job;
}

std::uint64_t SweepWorkload::waiting() const {
  const std::scoped_lock lock(mutex_);
  return taken_.size() + (queue_.waiting() + pacing_.ranks - 1) / pacing_.ranks;
}

SweepWorkload::Live& SweepWorkload::live(std::uint64_t id) {
  const std::scoped_lock lock(mutex_);
  return live_.at(id);
}

SweepWorkload::Live SweepWorkload::release(std::uint64_t id) {
  const std::scoped_lock lock(mutex_);
  Live system = std::move(live_.at(id));
  live_.erase(id);
  return system;
}

std::size_t SweepWorkload::rows_held(const Live& system) const {
  return system.point.rows + system.rows.size() / spool_layout_.schema().row_words();
}

void SweepWorkload::flush(Live& system) {
  queue_.write(spool_layout_.row_offset(system.point.system, system.point.rows), system.rows);
  spool_layout_.count_rows(system.point, system.rows);
  system.rows = std::vector<double>();
}

void SweepWorkload::flush_if_large(Live& system) {
  if (system.rows.size() >= most_words_held) {
    flush(system);
  }
}

void SweepWorkload::store(std::uint64_t id, std::size_t first, std::span<const double> rows) {
  Live& system = live(id);
  const bool in_order = first == rows_held(system);
  const std::size_t count = rows.size() / Snapshot::words(plan_.model());
  if (count == spool_layout_.schema().snapshots()) {
    // The tail is about to follow.
    system.rows.reserve(spool_layout_.slot_words());
  }
  spool_layout_.schema().append_rows(rows, system.G, system.rows);
  if (!in_order || rows_held(system) > spool_layout_.schema().snapshots()) {
    throw std::logic_error("the back end gave a system's snapshots out of order");
  }
  if (system.rows.size() >= (first == 0 ? most_words_held : most_words_held_for_long)) {
    flush(system);
  }
}

void SweepWorkload::add_to_list(std::uint64_t id, std::string_view list, std::span<const double> rows) {
  append_entries(spool_layout_.schema(), list, rows, live(id).point.lists);
}

void SweepWorkload::finish(std::uint64_t id, Outcome outcome, std::vector<double> state) {
  const ResultSchema& schema = spool_layout_.schema();
  Live system = release(id);
  clock_.note_end(1, *system.times, outcome.t_stop);
  for (std::size_t row = rows_held(system); row < schema.snapshots(); ++row) {
    flush_if_large(system);
    schema.append_missing_row(row < system.times->size() ? (*system.times)[row] : kernels::not_a_number,
                              system.rows);
  }
  order_transits(schema, system.point.lists);
  add_outcome_events(schema, outcome, system.times->back() < system.times->front(), system.point.lists);
  if (!system.point.lists.empty()) {
    queue_.write_lists(id, system.point.lists);
  }
  // The tail follows the last row in the spool, so both go in one write.
  const std::uint64_t offset = spool_layout_.row_offset(id, system.point.rows);
  spool_layout_.count_rows(system.point, system.rows);
  system.rows.reserve(system.rows.size() + spool_layout_.tail_words() + 1);
  schema.append_summary(outcome, formats_.for_file(std::move(state)), system.G, system.rows);
  spool_layout_.append_seal(system.point, Seal::Stage::finished, system.rows);
  if (system.point.lists.empty()) {
    // In place of the link to its lists, so that no gap is left before the next system.
    system.rows.push_back(0);
  }
  finished_.add(id, offset, system.rows);
}

bool SweepWorkload::should_pause() { return clock_.should_pause(); }

void SweepWorkload::keep(std::uint64_t id, std::vector<double> state) {
  Live system = release(id);
  clock_.note_pause(1);
  flush(system);
  system.point.state = formats_.for_file(std::move(state));
  const std::scoped_lock lock(mutex_);
  paused_.push_back(std::move(system.point));
}

void SweepWorkload::progress(double systems, std::uint64_t steps) {
  clock_.add_progress(systems, steps);
  if (steps > 0) {
    finished_.hand_over_after(longest_wait_seconds);
  }
}

}  // namespace orbitsweep
