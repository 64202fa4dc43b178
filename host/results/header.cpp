#include "host/results/header.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "host/schema/statuses.hpp"
#include "orbitsweep/errors.hpp"

namespace orbitsweep {
namespace {

using Type = NetcdfFile::Type;
constexpr const char* global = NetcdfFile::global;

/// In the order of SweptPath::Kind.
constexpr std::array<const char*, 3> sweep_kinds = {"table", "grid", "random"};

std::vector<std::string> variables_with_attribute(const NetcdfFile& file, const std::string& attribute) {
  std::vector<std::string> names = file.variables();
  std::erase_if(names, [&](const std::string& name) { return file.text(name, attribute).empty(); });
  return names;
}

/// Whether the name is, or may come to be, that of a dimension or of one of the run's own variables.
bool is_reserved_name(const std::string& name) {
  const auto is_quantity = [&](const schema::Quantity& quantity) {
    return name == quantity.name || name == quantity.final_name() ||
           name == schema::axis_name(quantity.axis) || name == quantity.list ||
           name == schema::owner_name(quantity.list);
  };
  return name == "time" || name == "restart" || name == "restart_word" ||
         std::ranges::any_of(schema::quantities(), is_quantity);
}

/// A name that NetCDF takes, and that can stand in the space-separated `coordinates` attribute.
std::string variable_name(const NetcdfFile& file, const std::string& path) {
  constexpr std::size_t longest = 200;
  const auto is_word = [](unsigned char c) { return c >= 0x80 || std::isalnum(c) != 0; };
  std::string name = path;
  for (char& c : name) {
    const auto code = static_cast<unsigned char>(c);
    const bool allowed = &c == name.data() ? is_word(code) : code > ' ' && code != '/' && code != 0x7f;
    // Cutting a long name short must not split a character.
    if (!allowed || (code >= 0x80 && path.size() > longest)) {
      c = '_';
    }
  }
  name.resize(std::min(name.size(), longest));
  std::string unused = name;
  for (int copy = 2; file.has_variable(unused) || is_reserved_name(unused); ++copy) {
    unused = fmt::format("{}_{}", name, copy);
  }
  return unused;
}

/// Returns the name as it is stored: NetCDF joins a letter and its accent into one character.
std::string add_coordinate(NetcdfFile& file, const std::string& path, Type type, const std::string& units) {
  file.add_variable(variable_name(file, path), type, {"system"}, units, path);
  return file.variables().back();
}

std::vector<std::string> add_swept_variables(NetcdfFile& file, const Study& study) {
  std::vector<std::string> names;
  for (const SweptPath& swept : study.swept_paths()) {
    const std::string& name = names.emplace_back(
        add_coordinate(file, swept.path, Type::float64, study.unit_label(swept.dimension)));
    file.set_text(name, "path", swept.path);
    file.set_text(name, "sweep", sweep_kinds.at(static_cast<std::size_t>(swept.kind)));
    file.set_numbers(name, "logarithmic", Type::int32, {swept.logarithmic ? 1.0 : 0.0});
    if (!swept.given_unit.empty()) {
      file.set_text(name, "given_units", swept.given_unit);
      file.set_numbers(name, "given_scale", Type::float64, {swept.given_scale});
    }
  }
  if (!names.empty()) {
    file.set_text(global, "coordinates", fmt::format("{}", fmt::join(names, " ")));
  }
  return names;
}

void write_coordinates(NetcdfFile& file, const Study& study, SystemRange range,
                       const std::vector<std::string>& names) {
  const std::size_t block = rows_per_block(names.size() + 1);
  for (std::uint64_t first = range.first; first < range.end; first += block) {
    std::vector<double> systems(std::min<std::uint64_t>(block, range.end - first));
    std::iota(systems.begin(), systems.end(), static_cast<double>(first));
    file.write_rows("system", first - range.first, systems);
    const std::vector<std::vector<double>> columns = study.swept_columns(first, systems.size());
    for (std::size_t column = 0; column < names.size(); ++column) {
      file.write_rows(names[column], first - range.first, columns[column]);
    }
  }
}

void write_kept_column(NetcdfFile& file, const Study& study, SystemRange range, const KeptColumn& column) {
  const bool is_text = !column.texts.empty();
  const std::string name = add_kept_column(file, column.name, is_text ? Type::text : Type::float64);
  if (!is_text && !column.unit.empty()) {
    file.set_text(name, "units", column.unit);
  }
  const auto values_from = [&]<class Value>(const std::vector<Value>& rows, std::uint64_t first,
                                            std::uint64_t end) {
    std::vector<Value> values;
    for (std::uint64_t system = first; system < end; ++system) {
      values.push_back(rows[study.table_row(system)]);
    }
    return values;
  };
  constexpr std::uint64_t block = 1 << 14;
  for (std::uint64_t first = range.first; first < range.end; first += block) {
    const std::uint64_t end = std::min(first + block, range.end);
    if (is_text) {
      file.write_labels(name, first - range.first, values_from(column.texts, first, end));
    } else {
      file.write_rows(name, first - range.first, values_from(column.numbers, first, end));
    }
  }
}

std::uint64_t whole_attribute(const NetcdfFile& file, const std::string& name) {
  const std::vector<double> values = file.numbers(global, name);
  if (values.size() == 1 && values[0] >= 0 && values[0] <= 0x1p53) {
    return static_cast<std::uint64_t>(values[0]);
  }
  throw InputError(
      fmt::format("{} is not an orbitsweep result: it has no attribute {}", file.path().string(), name));
}

}  // namespace

std::string program_version() { return ORBITSWEEP_VERSION; }

SystemRange shard_range(std::uint64_t systems, const Shard& shard) {
  if (shard.index >= shard.count) {
    throw InputError(
        fmt::format("there is no shard {}/{}: in I/N, N is at least 1 and I counts from 0 to N - 1",
                    shard.index, shard.count));
  }
  const auto start = [&](std::uint64_t index) {
    return systems / shard.count * index + std::min(index, systems % shard.count);
  };
  return {start(shard.index), start(shard.index + 1)};
}

void set_shard(NetcdfFile& file, const Shard& shard) {
  file.set_numbers(global, "shard_index", Type::int64, {static_cast<double>(shard.index)});
  file.set_numbers(global, "shard_count", Type::int64, {static_cast<double>(shard.count)});
}

void write_header(NetcdfFile& file, const std::string& kind, const Study& study, const Shard& shard) {
  file.set_numbers(global, "format_version", Type::int32, {result_format_version});
  file.set_text(global, "program_version", program_version());
  file.set_text(global, "kind", kind);
  file.set_text(global, "name", study.name());
  file.set_text(global, "study", study.json());
  file.set_text(global, "table_digest", study.table_digest());
  file.set_numbers(global, "G", Type::float64, {study.system(0).G});
  file.set_text(global, "elements", study.model().options.word("elements"));
  set_shard(file, shard);

  const SystemRange range = shard_range(study.system_count(), shard);
  file.add_dimension("system", range.size());
  file.add_variable("system", Type::int64, {"system"}, "", "number in the ensemble");
  write_coordinates(file, study, range, add_swept_variables(file, study));
  for (const KeptColumn& column : study.kept_columns()) {
    write_kept_column(file, study, range, column);
  }
}

std::string add_kept_column(NetcdfFile& file, const std::string& header, Type type) {
  std::string name = add_coordinate(file, header, type, "");
  file.set_text(name, "column", header);
  const std::string others = file.text(global, "coordinates");
  file.set_text(global, "coordinates", others.empty() ? name : others + " " + name);
  return name;
}

std::vector<std::string> kept_variables(const NetcdfFile& file) {
  return variables_with_attribute(file, "column");
}

void name_codes(NetcdfFile& file, const std::string& variable, schema::Coding coding,
                std::span<const std::string_view> names) {
  const bool are_bits = coding == schema::Coding::bits;
  std::vector<double> codes;
  for (std::size_t place = 0; place < names.size(); ++place) {
    codes.push_back(static_cast<double>(are_bits ? std::size_t{1} << place : place));
  }
  file.set_numbers(variable, are_bits ? "flag_masks" : "flag_values", file.type(variable), codes);
  file.set_text(variable, "flag_meanings", fmt::format("{}", fmt::join(names, " ")));
}

void add_status_variable(NetcdfFile& file, const std::string& name, const NetcdfFile::Names& dimensions,
                         const std::string& long_name) {
  file.add_variable(name, Type::int8, dimensions, "", long_name);
  name_codes(file, name, schema::Coding::code, status_names);
}

std::string_view status_name(const NetcdfFile& file, double code) {
  if (code >= 0 && code < status_names.size()) {
    return status_names.at(static_cast<std::size_t>(code));
  }
  throw InputError(fmt::format("{} is damaged: {} is not a status", file.path().string(), code));
}

NetcdfFile open_result(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::exists(path, ignored) &&
      std::filesystem::exists(path.string() + ".partial", ignored)) {
    throw InputError(
        fmt::format("{}: no such file yet; its run is going on, or waits for --resume", path.string()));
  }
  NetcdfFile file = NetcdfFile::open(path);
  const std::uint64_t version = whole_attribute(file, "format_version");
  if (version > result_format_version) {
    throw InputError(
        fmt::format("{} has format version {}, and orbitsweep {} reads up to {}: use a later release",
                    path.string(), version, program_version(), result_format_version));
  }
  return file;
}

std::string absent_variables_warning(const std::filesystem::path& source,
                                     std::span<const std::string> names) {
  return fmt::format(
      "{} is from a release that did not store {}, so nothing is known of that for the part that it ran",
      source.string(), fmt::join(names, ", "));
}

ResultHeader make_header(const std::string& kind, const Study& study, const Shard& shard) {
  ResultHeader header = {kind, study.json(), study.table_digest(), shard, {}};
  for (const SweptPath& swept : study.swept_paths()) {
    header.swept_paths.push_back(swept.path);
  }
  return header;
}

ResultHeader read_header(const NetcdfFile& file) {
  ResultHeader header = {file.text(global, "kind"),
                         file.text(global, "study"),
                         file.text(global, "table_digest"),
                         {whole_attribute(file, "shard_index"), whole_attribute(file, "shard_count")},
                         {}};
  for (const std::string& name : swept_variables(file)) {
    header.swept_paths.push_back(file.text(name, "path"));
  }
  return header;
}

std::vector<std::string> swept_variables(const NetcdfFile& file) {
  return variables_with_attribute(file, "sweep");
}

}  // namespace orbitsweep
