#include "host/results/result_schema.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace orbitsweep {
namespace {

using kernels::not_a_number;

/// In the order in which that format's spools hold them.
constexpr auto first_format_row = std::to_array<std::string_view>({"t",
                                                                   "m",
                                                                   "x",
                                                                   "y",
                                                                   "z",
                                                                   "vx",
                                                                   "vy",
                                                                   "vz",
                                                                   "a",
                                                                   "e",
                                                                   "inc",
                                                                   "Omega",
                                                                   "omega",
                                                                   "M",
                                                                   "energy",
                                                                   "energy_lost",
                                                                   "newtonian_energy",
                                                                   "newtonian_energy_lost",
                                                                   "angular_momentum_x",
                                                                   "angular_momentum_y",
                                                                   "angular_momentum_z",
                                                                   "angular_momentum_lost_x",
                                                                   "angular_momentum_lost_y",
                                                                   "angular_momentum_lost_z",
                                                                   "work",
                                                                   "torque_x",
                                                                   "torque_y",
                                                                   "torque_z"});
constexpr auto first_format_summary = std::to_array<std::string_view>(
    {"status",      "t_stop",   "steps",      "energy_error",   "step_ratio",     "closest_approach",
     "max_e",       "final_m",  "final_x",    "final_y",        "final_z",        "final_vx",
     "final_vy",    "final_vz", "final_a",    "final_e",        "final_inc",      "final_Omega",
     "final_omega", "final_M",  "final_work", "final_torque_x", "final_torque_y", "final_torque_z"});
constexpr auto first_format_event =
    std::to_array<std::string_view>({"event_t", "event_kind", "event_body", "event_other"});

void fill(const FieldGroup& group, const Sample& sample, std::span<double> words) {
  for (const Field& field : group.fields) {
    if (field.fill != nullptr) {
      field.fill(sample, field.first_place, words.subspan(field.offset, field.width));
    }
  }
}

/// A count that was stored as a number, held within its bound in case the file was altered.
std::size_t bounded_count(double count, std::size_t most) {
  return count >= 0 && count <= static_cast<double>(most) ? static_cast<std::size_t>(count) : 0;
}

}  // namespace

double Field::missing() const {
  if (quantity == nullptr) {
    return 0;
  }
  if (quantity->type == schema::Type::float64) {
    return not_a_number;
  }
  const bool has_sign_to_spare = quantity->coding == schema::Coding::body ||
                                 quantity->coding == schema::Coding::bits ||
                                 quantity->axis == schema::Axis::flag;
  return has_sign_to_spare ? -1 : 0;
}

const Field* FieldGroup::find(std::string_view field) const {
  const auto found = std::ranges::find(fields, field, &Field::name);
  return found == fields.end() ? nullptr : &*found;
}

void FieldGroup::add(Field field) {
  field.offset = words();
  fields.push_back(std::move(field));
}

ResultSchema::ResultSchema(const Study& study, const Model& model, std::size_t snapshots,
                           std::size_t state_words)
    : model_(model),
      frame_(study.element_frame()),
      snapshots_(snapshots),
      swept_paths_(study.swept_paths().size()),
      study_bytes_(study.json().size()) {
  for (const schema::Quantity& quantity : schema::quantities()) {
    add(quantity, study);
  }
  summary_.add({.name = restart,
                .width = state_words + 1,
                .dimension = "restart_word",
                .units = "1",
                .long_name = "the integrator's state after its length, for extending the run"});
}

void ResultSchema::add(const schema::Quantity& quantity, const Study& study) {
  const QuantitySource source = source_of(quantity, model_);
  const bool is_named = !study.variables().empty() && is_selected(study, quantity.name);
  if ((source.is_present != nullptr && !source.is_present(study, model_)) ||
      (quantity.choice == schema::Choice::on_request && !is_named)) {
    return;
  }
  kernels::Dimension dimension = quantity.dimension;
  if (quantity.axis != schema::Axis::body && std::ranges::count(model_.massive, true) == 1) {
    dimension.mass = 0;  // The engine then sums per unit mass of planet.
  }
  Field field = {.name = std::string(quantity.name),
                 .width = quantity.axis == schema::Axis::none ? 1 : labels(quantity.axis).size(),
                 .dimension = std::string(schema::axis_name(quantity.axis)),
                 .units = quantity.coding == schema::Coding::number ? study.unit_label(dimension) : "",
                 .long_name = std::string(quantity.meaning),
                 .quantity = &quantity,
                 .fill = source.fill,
                 .first_place = source.first_place};
  if (quantity.moment == schema::Moment::listed) {
    group(quantity.list).add(field);
  }
  // What `dissipation` works out needs every one of the usual series.
  if (quantity.at_snapshots() &&
      (quantity.choice == schema::Choice::fixed || model_.budget || is_selected(study, quantity.name))) {
    row_.add(field);
  }
  if (quantity.at_end()) {
    field.name = quantity.final_name();
    field.long_name += quantity.at_snapshots() ? " at the end" : "";
    summary_.add(field);
  }
}

FieldGroup& ResultSchema::group(std::string_view name) {
  if (name == row_.name || name == summary_.name) {
    return name == row_.name ? row_ : summary_;
  }
  const auto found = std::ranges::find(lists_, name, &FieldGroup::name);
  return found != lists_.end() ? *found : lists_.emplace_back(FieldGroup{std::string(name)});
}

std::vector<std::string> ResultSchema::labels(schema::Axis axis) const {
  std::vector<std::string> names;
  switch (axis) {
    case schema::Axis::none:
      break;
    case schema::Axis::body:
      names = model_.body_names;
      break;
    case schema::Axis::effect:
      std::ranges::transform(model_.effects, std::back_inserter(names), &EffectModel::name);
      break;
    case schema::Axis::angle:
      std::ranges::transform(model_.angles, std::back_inserter(names), &AngleModel::name);
      break;
    case schema::Axis::flag:
      names.assign(flag_names.begin(), flag_names.end());
      break;
  }
  return names;
}

std::vector<StoredField> ResultSchema::stored_fields() const {
  std::vector<StoredField> stored;
  const auto describe = [&](const FieldGroup& group) {
    for (const Field& field : group.fields) {
      stored.push_back({group.name, field.name, field.width});
    }
  };
  describe(row_);
  describe(summary_);
  std::ranges::for_each(lists_, describe);
  return stored;
}

ResultSchema ResultSchema::as_stored(std::span<const StoredField> fields) const {
  ResultSchema stored = *this;
  stored.row_.fields.clear();
  stored.summary_.fields.clear();
  stored.lists_.clear();
  for (const StoredField& field : fields) {
    stored.group(field.group).add({.name = field.name, .width = field.width});
  }
  return stored;
}

double ResultSchema::result_bytes(std::uint64_t systems) const {
  constexpr double description_bytes = 100e3;
  const auto snapshots = static_cast<double>(snapshots_);
  const double words =
      snapshots * static_cast<double>(row_words()) + static_cast<double>(summary_words() + swept_paths_ + 1);
  return sizeof(double) * (words * static_cast<double>(systems) + snapshots) + description_bytes +
         static_cast<double>(study_bytes_);
}

void ResultSchema::append_rows(std::span<const double> snapshots, double G, std::vector<double>& rows) const {
  const std::size_t snapshot_words = Snapshot::words(model_);
  const std::size_t words = row_words();
  std::vector<Elements> elements;
  std::size_t at = rows.size();
  rows.resize(at + snapshots.size() / snapshot_words * words);
  for (; at < rows.size(); at += words, snapshots = snapshots.subspan(snapshot_words)) {
    const Snapshot snapshot(model_, snapshots.first(snapshot_words));
    elements.clear();
    fill(row_, {model_, snapshot, G, frame_, nullptr, elements}, std::span(rows).subspan(at, words));
  }
}

void ResultSchema::append_missing_row(double t, std::vector<double>& rows) const {
  // The time is the first field of a row.
  rows.push_back(t);
  rows.resize(rows.size() + row_words() - 1, not_a_number);
}

void ResultSchema::append_summary(const Outcome& outcome, std::span<const double> state, double G,
                                  std::vector<double>& words) const {
  const Field& state_field = summary_.fields.back();
  if (state.size() >= state_field.width) {
    throw std::logic_error("a system's state is larger than its plan allows");
  }
  words.resize(words.size() + summary_words());
  const auto summary = std::span(words).last(summary_words());
  const Snapshot last(model_, outcome.last);
  std::vector<Elements> elements;
  fill(summary_, {model_, last, G, frame_, &outcome, elements}, summary);
  summary[state_field.offset] = static_cast<double>(state.size());
  std::ranges::copy(state, summary.subspan(state_field.offset + 1).begin());
}

Status ResultSchema::status(std::span<const double> summary) const {
  return static_cast<Status>(
      bounded_count(summary[summary_.find("status")->offset], status_names.size() - 1));
}

std::vector<double> ResultSchema::state(std::span<const double> summary) const {
  const Field& field = *summary_.find(restart);
  const auto words = summary.subspan(field.offset + 1, bounded_count(summary[field.offset], field.width - 1));
  return {words.begin(), words.end()};
}

bool is_in_first_format(std::string_view variable) {
  return std::ranges::count(first_format_row, variable) + std::ranges::count(first_format_summary, variable) +
                 std::ranges::count(first_format_event, variable) >
             0 ||
         variable == ResultSchema::restart || variable == "event_system";
}

std::vector<StoredField> first_format_fields(const ResultSchema& schema, std::size_t state_words) {
  std::vector<StoredField> stored;
  const auto add_present = [&](const FieldGroup& group, std::span<const std::string_view> names) {
    for (const std::string_view name : names) {
      if (const Field* field = group.find(name)) {
        stored.push_back({group.name, field->name, field->width});
      }
    }
  };
  add_present(schema.row(), first_format_row);
  add_present(schema.summary(), first_format_summary);
  stored.push_back({schema.summary().name, ResultSchema::restart, state_words + 1});
  // The summary ended with the number of events, and room for one more than there are bodies.
  const std::size_t most_events = schema.model().body_names.size() + 1;
  stored.push_back({schema.summary().name, "events", 1 + first_format_event.size() * most_events});
  for (const std::string_view name : first_format_event) {
    stored.push_back({"event", std::string(name)});
  }
  return stored;
}

}  // namespace orbitsweep
