// Which quantities one study stores, and how a system's values are laid out on their way to the result file.
//
// A system yields three arrays of numbers: a *row* for each snapshot, a *summary* at its end, and its
// *lists*, which hold its events and the like. A Field is one variable's place in them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/engine/outcome.hpp"
#include "host/results/quantity_sources.hpp"
#include "host/schema/quantities.hpp"
#include "host/study/study.hpp"

namespace orbitsweep {

struct Field {
  /// The variable's name in the result.
  std::string name;
  std::size_t offset = 0;
  std::size_t width = 1;
  /// The dimension that follows `system` and `time`, or empty.
  std::string dimension = {};
  std::string units = {};
  std::string long_name = {};
  /// Null for `restart`, and for a field that is known only from a file.
  const schema::Quantity* quantity = nullptr;
  FillValues fill = nullptr;
  std::size_t first_place = 0;

  /// What stands for a value that is not known.
  [[nodiscard]] double missing() const;
};

/// The fields of a row, of a summary, or of one entry of a list.
struct FieldGroup {
  /// `row`, `summary`, or the list's dimension.
  std::string name;
  std::vector<Field> fields = {};

  [[nodiscard]] std::size_t words() const {
    return fields.empty() ? 0 : fields.back().offset + fields.back().width;
  }
  /// Null if there is none of that name.
  [[nodiscard]] const Field* find(std::string_view field) const;
  /// Puts the field after the others.
  void add(Field field);
};

/// What a spool or a checkpoint says of one of its fields, so that any later release can read it by name.
struct StoredField {
  std::string group;
  std::string name;
  std::uint64_t width = 1;

  bool operator==(const StoredField&) const = default;
};

class ResultSchema {
 public:
  /// The summary's field for the engine's state: its length, then its numbers, then zeros.
  static constexpr const char* restart = "restart";

  ResultSchema(const Study& study, const Model& model, std::size_t snapshots, std::size_t state_words);

  [[nodiscard]] std::vector<StoredField> stored_fields() const;
  /// The layout of a file that has those fields. It serves only to find numbers in that file.
  [[nodiscard]] ResultSchema as_stored(std::span<const StoredField> fields) const;

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] std::size_t snapshots() const { return snapshots_; }
  [[nodiscard]] const FieldGroup& row() const { return row_; }
  [[nodiscard]] const FieldGroup& summary() const { return summary_; }
  [[nodiscard]] const std::vector<FieldGroup>& lists() const { return lists_; }
  [[nodiscard]] std::size_t row_words() const { return row_.words(); }
  [[nodiscard]] std::size_t summary_words() const { return summary_.words(); }
  /// The names along an axis.
  [[nodiscard]] std::vector<std::string> labels(schema::Axis axis) const;
  /// A little over the size of the result file, without its lists.
  [[nodiscard]] double result_bytes(std::uint64_t systems) const;

  /// Appends a row for each of the engine's snapshots.
  void append_rows(std::span<const double> snapshots, double G, std::vector<double>& rows) const;
  /// For a snapshot that the system did not reach.
  void append_missing_row(double t, std::vector<double>& rows) const;
  void append_summary(const Outcome& outcome, std::span<const double> state, double G,
                      std::vector<double>& words) const;

  [[nodiscard]] Status status(std::span<const double> summary) const;
  /// What the engine needs to carry a finished system further.
  [[nodiscard]] std::vector<double> state(std::span<const double> summary) const;

 private:
  void add(const schema::Quantity& quantity, const Study& study);
  FieldGroup& group(std::string_view name);

  Model model_;
  ElementFrame frame_;
  std::size_t snapshots_;
  std::size_t swept_paths_;
  std::size_t study_bytes_;
  FieldGroup row_ = {"row"};
  FieldGroup summary_ = {"summary"};
  std::vector<FieldGroup> lists_;
};

/// Whether format version 1 already had this variable, so that no result of a study that stores it lacks it.
bool is_in_first_format(std::string_view variable);
/// The fields that format version 1 gave the same study. Its files do not say.
std::vector<StoredField> first_format_fields(const ResultSchema& schema, std::size_t state_words);

}  // namespace orbitsweep
