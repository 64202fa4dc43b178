#include "host/results/result_writer.hpp"

#include <algorithm>
#include <iterator>

#include "host/results/lists.hpp"

namespace orbitsweep {
namespace {

void add_field_variables(NetcdfFile& file, const ResultSchema& schema, const FieldGroup& group,
                         const NetcdfFile::Names& leading, const std::set<std::string>& compressed) {
  for (const Field& field : group.fields) {
    const schema::Quantity* const quantity = field.quantity;
    NetcdfFile::Names dimensions = leading;
    if (!field.dimension.empty()) {
      dimensions.push_back(field.dimension);
      if (quantity == nullptr) {
        file.add_dimension(field.dimension, field.width);
      } else if (!file.has_dimension(field.dimension)) {
        file.add_labels(field.dimension, schema.labels(quantity->axis));
      }
    }
    file.add_variable(field.name, quantity != nullptr ? quantity->type : schema::Type::float64, dimensions,
                      field.units, field.long_name);
    if (compressed.contains(field.name)) {
      file.compress(field.name);
    }
    if (quantity != nullptr && !quantity->names.empty()) {
      name_codes(file, field.name, quantity->coding, quantity->names);
    }
  }
}

std::vector<VariableWriter> writers_of(NetcdfFile& file, const FieldGroup& group) {
  std::vector<VariableWriter> writers;
  writers.reserve(group.fields.size());
  for (const Field& field : group.fields) {
    writers.emplace_back(file, field.name);
  }
  return writers;
}

}  // namespace

ResultWriter::ResultWriter(NetcdfFile& file, const ResultSchema& schema, std::span<const double> times,
                           const std::set<std::string>& compressed)
    : file_(file), schema_(schema), pending_(schema.lists().size()) {
  file.add_dimension("time", schema.snapshots());
  // xarray can pick some of the snapshots. This number shows a later run that it did.
  file.set_numbers(NetcdfFile::global, "snapshots", schema::Type::int64,
                   {static_cast<double>(schema.snapshots())});
  if (!times.empty()) {
    file.add_variable("time", schema::Type::float64, {"time"}, schema.row().find("t")->units, "time");
    file.write_rows("time", 0, times);
  }
  file.add_labels("body", schema.labels(schema::Axis::body));
  add_field_variables(file, schema, schema.row(), {"system", "time"}, compressed);
  add_field_variables(file, schema, schema.summary(), {"system"}, compressed);
  for (const FieldGroup& list : schema.lists()) {
    file.add_dimension(list.name, 0);
    file.add_variable(schema::owner_name(list.name), schema::Type::int64, {list.name}, "",
                      "system of the " + list.name);
    add_field_variables(file, schema, list, {list.name}, compressed);
  }
  row_writers_ = writers_of(file, schema.row());
  summary_writers_ = writers_of(file, schema.summary());
}

void ResultWriter::write_rows(std::span<const double> rows) {
  const std::size_t words = schema_.row_words();
  // A few rows at a time, so that they stay in the cache while each field is taken from them.
  constexpr std::size_t tile = 32;
  while (!rows.empty()) {
    const std::size_t count = std::min(tile, rows.size() / words);
    auto writer = row_writers_.begin();
    for (const Field& field : schema_.row().fields) {
      (writer++)->append(&rows[field.offset], field.width, count, words);
    }
    rows = rows.subspan(count * words);
  }
}

void ResultWriter::write_summary(std::span<const double> summary) {
  auto writer = summary_writers_.begin();
  for (const Field& field : schema_.summary().fields) {
    (writer++)->append(&summary[field.offset], field.width);
  }
}

void ResultWriter::write_lists(std::uint64_t system, std::span<const double> lists) {
  for_each_entry(schema_, lists, [&](std::size_t list, std::span<const double> entry) {
    PendingEntries& pending = pending_[list];
    pending.systems.push_back(static_cast<double>(system));
    pending.entries.insert(pending.entries.end(), entry.begin(), entry.end());
    if (pending.systems.size() >= rows_per_block(entry.size())) {
      flush_list(list);
    }
  });
}

void ResultWriter::flush_list(std::size_t list) {
  const FieldGroup& group = schema_.lists()[list];
  PendingEntries& pending = pending_[list];
  file_.write_rows(schema::owner_name(group.name), pending.written, pending.systems);
  std::vector<double> column;
  for (const Field& field : group.fields) {
    column.clear();
    for (std::size_t at = field.offset; at < pending.entries.size(); at += group.words()) {
      std::copy_n(&pending.entries[at], field.width, std::back_inserter(column));
    }
    file_.write_rows(field.name, pending.written, column);
  }
  pending.written += pending.systems.size();
  pending.systems.clear();
  pending.entries.clear();
}

void ResultWriter::finish() {
  for (std::size_t list = 0; list < pending_.size(); ++list) {
    flush_list(list);
  }
}

}  // namespace orbitsweep
