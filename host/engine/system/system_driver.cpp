#include "host/engine/system/system_driver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/engine/system/breaks.hpp"
#include "host/engine/system/logged_rows.hpp"
#include "host/engine/system/measured.hpp"
#include "host/engine/system/tangent.hpp"
#include "kernels/forces/timing_state.hpp"
#include "kernels/math/elementary.hpp"

namespace orbitsweep {
namespace {

using kernels::HaltKind;

/// Snapshots go to the workload in pieces of about this many numbers.
constexpr std::size_t piece_words = 16384;

/// One zero and one NaN, whatever their signs and payloads on the back end that made them.
double canonical(double x) { return std::isnan(x) ? kernels::not_a_number : x + 0.0; }

/// Whole steps, and the time left over. A time within rounding of a whole step counts as on it.
kernels::Goal<double> fixed_goal(double epoch, double t, double dt) {
  const double span = t - epoch;
  const double nearest = std::round(span / dt);
  const double rounding = std::min(0x1p-51 * (std::abs(t) + std::abs(epoch)), 1e-3 * std::abs(dt));
  if (std::abs(std::fma(-nearest, dt, span)) <= rounding) return {nearest, 0, 0};
  const double whole = std::floor(span / dt);
  return {whole, std::fma(-whole, dt, span), 0};
}

/// In a collision the primary absorbs a planet, the heavier planet the lighter, or the first its equal.
Event event_of(const kernels::HaltCause& cause, double t, std::span<const BodyState> bodies) {
  if (cause.kind == HaltKind::escape) return {t, Status::escape, cause.body, -1};
  if (cause.kind == HaltKind::disruption) return {t, Status::disruption, cause.body, -1};
  const int first = std::min(cause.body, cause.other);
  const int second = std::max(cause.body, cause.other);
  if (cause.kind == HaltKind::encounter) {
    return first == 0 ? Event{t, Status::encounter, second, 0} : Event{t, Status::encounter, first, second};
  }
  const bool first_survives = first == 0 || bodies[first].m >= bodies[second].m;
  return {t, Status::collision, first_survives ? second : first, first_survives ? first : second};
}

}  // namespace

SystemDriver::SystemDriver(const Plan& plan, Workload& workload, Job job)
    : plan_(&plan),
      workload_(&workload),
      job_(std::move(job)),
      words_(plan.program().layout.words),
      extremes_(2 * job_.setup.bodies.size()),
      watched_until_(times().front()),
      first_kinetic_energy_(kinetic_energy(job_.setup.bodies)) {
  const RecordView record = view(words_);
  fill_record(plan.model(), program(), job_.setup, record);
  if (program().chaos) begin_tangent(plan.model(), program(), record);
  ready_measures(program(), job_.setup, record);
  if (job_.state.empty()) return;
  restore(std::exchange(job_.state, {}));
  refresh_record(program(), record);
  needs_start_ = false;
  set_step_limits(plan_->model(), program(), job_.setup, record);
  aim(*record.header);
  new_progress(*record.header);
}

void SystemDriver::started() {
  const RecordView record = view(words_);
  const kernels::Totals<double>& totals = record.header->totals;
  if (events_.empty()) {
    tally_.first_energy = totals.energy;
    // Most systems have only the first snapshot and the last.
    rows_.reserve(2 * Snapshot::words(plan_->model()));
    append_row(rows_, times().front(), record, job_.setup.bodies, &job_.setup);
  } else {
    tally_.add_lost(-1, totals);
  }
  needs_start_ = false;
  set_step_limits(plan_->model(), program(), job_.setup, record);
  aim(*record.header);
}

double SystemDriver::reached(const Header& header) const {
  return program().adaptive ? header.constants.epoch + header.adaptive.elapsed
                            : std::fma(header.clock.steps, header.constants.dt, header.constants.epoch);
}

void SystemDriver::aim(Header& header) {
  const std::size_t output = std::min(static_cast<std::size_t>(tally_.next_output), times().size() - 1);
  const bool last = output + 1 == times().size();
  const double allowed = std::floor(job_.setup.max_steps) - header.constants.steps_before_epoch;
  if (program().adaptive) {
    header.goal = {allowed, times()[output] - header.constants.epoch, last ? 1.0 : 0.0};
    return;
  }
  header.goal = fixed_goal(header.constants.epoch, times()[output], header.constants.dt);
  out_of_steps_ = header.goal.steps + (header.goal.time != 0 ? 1 : 0) > allowed;
  if (out_of_steps_) header.goal = {allowed, 0, 0};
  header.goal.last = last || out_of_steps_ ? 1 : 0;
}

bool SystemDriver::pass(Header& header) {
  if (program().adaptive) out_of_steps_ = header.clock.steps >= header.goal.steps;
  if (header.halt.code != 0 || header.goal.last != 0 || out_of_steps_) return false;
  // The last step's closing drift has not been made yet.
  watched_until_ = reached(header) - (program().adaptive ? 0 : header.constants.dt);
  ++tally_.next_output;
  aim(header);
  return true;
}

double SystemDriver::new_progress(const Header& header) {
  const double share =
      std::clamp((reached(header) - times().front()) / (times().back() - times().front()), 0.0, 1.0);
  return share > progress_ ? share - std::exchange(progress_, share) : 0;
}

void SystemDriver::append_row(std::vector<double>& rows, double t, RecordView measured,
                              std::span<const BodyState> bodies, const SystemSetup* first) const {
  const std::size_t start = rows.size();
  rows.resize(start + Snapshot::spins_start(plan_->model()));
  double* next = &rows[start];
  const auto append = [&next](auto... numbers) { ((*next++ = canonical(numbers)), ...); };
  const auto append_vector = [&](const Vector& vector) { append(vector.x, vector.y, vector.z); };
  const kernels::Totals<double>& totals = measured.header->totals;
  append(t, totals.energy, totals.newtonian_energy, tally_.lost.energy, tally_.lost.newtonian_energy);
  append_vector(totals.angular_momentum);
  append_vector(tally_.lost.angular_momentum);
  for (const BodyState& body : bodies) {
    append(body.m);
    append_vector(body.r);
    append_vector(body.v);
  }
  for (int effect = 0; program().budget && effect < program().effect_count; ++effect) {
    append(measured.accounts[effect].kept.work);
    append_vector(measured.accounts[effect].kept.torque);
  }
  if (program().chaos) {
    const ChaosMeasures chaos = read_chaos(program(), measured);
    append(chaos.megno, chaos.lyapunov_time, chaos.log_growth);
  }
  append_state(plan_->model(), program(), measured, first, rows);
}

void SystemDriver::note_energy(std::span<const double> row) {
  const Snapshot snapshot(plan_->model(), row);
  const double change = std::abs(snapshot.energy() + snapshot.energy_lost() - tally_.first_energy);
  const double error = change == 0 ? 0 : change / energy_scale(tally_.first_energy, first_kinetic_energy_);
  if (std::isnan(error) || error > tally_.energy_error) tally_.energy_error = canonical(error);
}

void SystemDriver::note_extremes(RecordView measured) {
  const std::size_t count = extremes_.size() / 2;
  for (std::size_t i = 1; i < count; ++i) {
    extremes_[i] = std::max(extremes_[i], measured.details[i].max_eccentricity);
    extremes_[count + i] = std::max(extremes_[count + i], measured.details[i].max_pericentre_rate);
  }
}

void SystemDriver::store_until(double t) {
  const std::size_t width = Snapshot::words(plan_->model());
  std::size_t end = 0;
  for (; end < rows_.size() && !is_before(t, rows_[end]); end += width) {
    const auto row = std::span(rows_).subspan(end, width);
    note_energy(row);
    tally_.closure.note(plan_->model(), Snapshot(plan_->model(), row));
  }
  if (end == 0) return;
  workload_->store(job_.id, static_cast<std::size_t>(tally_.stored), std::span(rows_).first(end));
  const std::size_t count = end / width;
  tally_.stored += static_cast<double>(count);
  rows_.erase(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(end));
}

void SystemDriver::shed_memory() {
  if (!needs_start_) store_until(watched_until_);
  rows_.shrink_to_fit();
  words_ = std::vector<double>();
  bodies_ = std::vector<BodyState>();
}

void SystemDriver::end_rows_at(double t) {
  store_until(t);
  rows_.clear();
  tally_.next_output = tally_.stored;
}

void SystemDriver::observed(std::span<double> copy) {
  const RecordView measured = view(copy);
  const std::size_t output =
      static_cast<std::size_t>(tally_.stored) + rows_.size() / Snapshot::words(plan_->model());
  read_inertial_states(program(), measured, bodies_);
  const std::size_t first = rows_.size();
  append_row(rows_, times()[output], measured, bodies_);
  if (measured.header->halt.code == 0) {
    note_extremes(measured);
  } else {
    std::fill(rows_.begin() + static_cast<std::ptrdiff_t>(first) + 1, rows_.end(), kernels::not_a_number);
  }
  if (rows_.size() >= piece_words) store_until(watched_until_);
}

void SystemDriver::hand_over_log(RecordView logged, double until) {
  std::vector<FoundRow> rows = take_logged_rows(program(), logged, until);
  if (const std::vector<double> transits = transit_rows(rows); !transits.empty())
    workload_->add_to_list(job_.id, "transit", transits);
  // An extended run takes its last step again. A transit that it finds again replaces the earlier row.
  if (!std::isnan(tally_.listed_until))
    std::erase_if(rows, [&](const FoundRow& row) { return !is_before(tally_.listed_until, row.t); });
  if (const std::vector<double> events = encounter_events(rows); !events.empty())
    workload_->add_to_list(job_.id, "event", events);
}

void SystemDriver::end_pause() {
  const RecordView record = view(words_);
  record.header->halt = {};
  note_dropped_bodies(record);
  hand_over_log(record, times().back());
  set_step_limits(plan_->model(), program(), job_.setup, record);
}

bool SystemDriver::conclude(std::span<double> copy) {
  if (kernels::halt_cause(view(words_).header->halt.code).kind == HaltKind::paused) {
    end_pause();
    return false;
  }
  const RecordView measured = view(copy);
  const Header& header = *measured.header;
  const kernels::HaltCause cause = kernels::halt_cause(header.halt.code);
  note_dropped_bodies(measured);
  read_inertial_states(program(), measured, bodies_);
  note_extremes(measured);
  settle_latest_encounter(*measured.header,
                          cause.kind == HaltKind::encounter || cause.kind == HaltKind::collision);
  if (cause.kind == HaltKind::none && !out_of_steps_) {
    if (static_cast<std::size_t>(tally_.stored) < times().size())
      append_row(rows_, times().back(), measured, bodies_);
    finish(Status::finished, times().back(), measured);
    return true;
  }

  // A drift may overshoot the output that it was heading for.
  const double goal = times()[std::min(static_cast<std::size_t>(tally_.next_output), times().size() - 1)];
  double t = header.constants.epoch + header.halt.at;
  if (is_before(goal, t)) t = goal;
  if (is_before(t, header.constants.epoch)) t = header.constants.epoch;
  if (cause.kind == HaltKind::none || cause.kind == HaltKind::failed) {
    finish(cause.kind == HaltKind::none ? Status::step_limit : Status::failed, t, measured);
    return true;
  }
  if (cause.kind == HaltKind::condition) {
    finish(Status::condition, t, measured);
    return true;
  }
  const Event& event = events_.emplace_back(event_of(cause, t, bodies_));
  const StopModel& stop = plan_->model().stop;
  if ((event.kind == Status::collision && stop.merge) || (event.kind == Status::escape && stop.remove)) {
    lose_body(event, measured);
    return false;
  }
  finish(event.kind, t, measured);
  return true;
}

void SystemDriver::finish(Status status, double t, RecordView measured) {
  end_rows_at(t);
  hand_over_log(measured, t);
  tally_.listed_until = t;
  const Header& header = *measured.header;
  Outcome outcome;
  outcome.status = status;
  outcome.t_stop = t;
  outcome.steps = static_cast<std::uint64_t>(header.constants.steps_before_epoch + header.clock.steps);
  const auto not_after = [&](double time) { return !is_before(t, time); };
  outcome.snapshots =
      std::min(static_cast<std::size_t>(tally_.stored),
               static_cast<std::size_t>(std::ranges::partition_point(times(), not_after) - times().begin()));
  append_row(outcome.last, t, measured, bodies_);
  note_energy(outcome.last);
  outcome.energy_error = tally_.energy_error;
  outcome.energy_scale = energy_scale(tally_.first_energy, first_kinetic_energy_);
  // Where a fixed step meets an event, the last state lies between two kicks.
  if (status == Status::step_limit || (program().adaptive && status != Status::failed))
    tally_.closure.note(plan_->model(), Snapshot(plan_->model(), outcome.last));
  outcome.verdict = make_verdict(
      header.flags,
      energy_severity(plan_->model(), tally_.closure, tally_.first_energy, first_kinetic_energy_),
      tally_.unchecked == 0);

  const auto rates = extremes_.begin() + program().body_count;
  outcome.max_eccentricity.assign(extremes_.begin(), rates);
  for (std::size_t i = 0; i < job_.setup.bodies.size(); ++i) {
    if (i == 0 || std::isnan(job_.setup.bodies[i].m)) outcome.max_eccentricity[i] = kernels::not_a_number;
  }
  outcome.step_ratio = program().adaptive ? kernels::not_a_number
                                          : std::abs(header.constants.dt) *
                                                *std::max_element(rates, extremes_.end()) / (2 * kernels::pi);
  for (int i = 1; i < program().body_count; ++i) {
    const double closest = measured.details[i].closest_approach;
    if (std::isfinite(closest)) outcome.closest_approach = kernels::min(outcome.closest_approach, closest);
  }
  outcome.events = events_;
  // An extended run takes the last step again, and finds again what was dropped in it.
  std::erase_if(events_, [&](const Event& event) { return view(words_).details[event.body].present != 0; });
  outcome.angles = summarize_angles(program(), measured);
  workload_->progress(1 - progress_, 0);
  workload_->finish(job_.id, std::move(outcome), status == Status::finished ? save() : std::vector<double>());
}

void SystemDriver::keep() {
  const Header& header = *view(words_).header;
  store_until(reached(header) - (program().adaptive ? 0 : header.constants.dt));
  hand_over_log(view(words_), times().back());
  workload_->keep(job_.id, save());
}

}  // namespace orbitsweep
