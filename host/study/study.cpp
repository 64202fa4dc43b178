#include "host/study/study.hpp"

#include <stdexcept>
#include <utility>

#include "host/engine/compile/plan.hpp"
#include "host/study/expansion.hpp"
#include "host/study/limits.hpp"
#include "host/study/parsing.hpp"
#include "host/study/placing.hpp"
#include "host/study/sweep/settings.hpp"
#include "host/study/text/files_read.hpp"
#include "host/study/text/text.hpp"

namespace orbitsweep {

struct Study::Contents {
  Contents(std::string text, std::string text_origin, std::filesystem::path table_folder,
           const std::vector<std::string>& settings, const SurveyProgress& progress);

  /// Every slot's value in one system.
  [[nodiscard]] std::vector<double> values(std::uint64_t system) const;
  /// Turns the base values, or those of another system, into this one's.
  void apply(std::uint64_t system, std::span<double> values) const;

  std::string origin;
  std::filesystem::path folder;
  std::string json;
  study::ParsedStudy parsed;
  std::string table_digest;
  std::vector<std::filesystem::path> named_files;
  /// Null if they differ from system to system.
  std::shared_ptr<const std::vector<double>> times;
};

namespace {

namespace slots = study::slots;

/// Puts the file's name before what goes wrong.
template <class Work>
auto naming(const std::string& origin, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    study::refuse("{}: {}", study::printable(origin, 1000), error.what());
  }
}

/// A setting that the sweep overwrote would be lost in silence.
void check_settings(const std::vector<study::AppliedSetting>& settings, study::ParsedStudy& parsed) {
  for (const auto& [path, ended_sweep] : settings) {
    if (const auto slot = parsed.numbers.find(path);
        slot && parsed.numbers.swept(*slot) && parsed.numbers.written(*slot)) {
      study::refuse("--set {} would change nothing, since the sweep gives {}; take it out of the sweep", path,
                    parsed.numbers.path(*slot));
    }
    if (ended_sweep) {
      parsed.warnings.push_back(fmt::format("{} is no longer swept, since --set gives it", path));
    }
  }
}

}  // namespace

Study::Contents::Contents(std::string text, std::string text_origin, std::filesystem::path table_folder,
                          const std::vector<std::string>& settings, const SurveyProgress& progress)
    : origin(std::move(text_origin)), folder(std::move(table_folder)) {
  {
    const study::FilesRead files_read;
    study::Document document(study::decode(std::move(text)));
    std::vector<study::AppliedSetting> applied;
    applied.reserve(settings.size());
    for (const std::string& setting : settings) {
      applied.push_back(study::apply_setting(document, setting));
    }
    parsed = study::parse_study(document.root(), folder);
    check_settings(applied, parsed);
    named_files = files_read.files();
    for (const auto& schedule : parsed.schedules) {
      schedule->write_into(document);
    }
    json = document.plain_text();
  }
  if (parsed.name.empty()) {
    parsed.name = study::printable(std::filesystem::path(origin).stem().string());
  }
  study::survey_systems(parsed, progress);
  const Plan plan(parsed.model);
  parsed.warnings.insert(parsed.warnings.end(), plan.warnings().begin(), plan.warnings().end());
  table_digest = parsed.sweep.table().digest();
  if (parsed.shares_times) {
    times = std::make_shared<const std::vector<double>>(parsed.output_times.times(values(0)));
  }
}

std::vector<double> Study::Contents::values(std::uint64_t system) const {
  std::vector<double> result = parsed.numbers.base();
  apply(system, result);
  return result;
}

void Study::Contents::apply(std::uint64_t system, std::span<double> values) const {
  if (system >= parsed.sweep.size()) {
    throw std::out_of_range(fmt::format("there is no system {} among {}", system, parsed.sweep.size()));
  }
  parsed.sweep.apply(system, values);
  parsed.expressions.apply(system, values);
}

Study::Study(std::shared_ptr<Contents> contents) : contents_(std::move(contents)) {}

Study Study::load(const std::filesystem::path& file, const std::vector<std::string>& settings,
                  const SurveyProgress& progress) {
  return naming(file.string(), [&] {
    return Study(std::make_shared<Contents>(study::read_file(file, limits::study_bytes), file.string(),
                                            file.parent_path(), settings, progress));
  });
}

Study Study::parse(std::string_view text, const std::string& origin, const std::filesystem::path& folder,
                   const std::vector<std::string>& settings, const SurveyProgress& progress) {
  return naming(origin, [&] {
    study::check_size(text.size(), limits::study_bytes);
    return Study(std::make_shared<Contents>(std::string(text), origin, folder, settings, progress));
  });
}

Study Study::with(const std::vector<std::string>& settings, const SurveyProgress& progress) const {
  return parse(json(), contents_->origin, contents_->folder, settings, progress);
}

void Study::replace_rows(std::span<const double> rows) {
  study::ParsedStudy& parsed = contents_->parsed;
  parsed.sweep.replace_rows(rows);
  parsed.snapshot_count = 0;
  parsed.warnings.clear();
  naming(contents_->origin, [&] { study::survey_systems(parsed, {}); });
}

const std::string& Study::name() const { return contents_->parsed.name; }
const std::string& Study::json() const { return contents_->json; }
const std::string& Study::table_digest() const { return contents_->table_digest; }
const std::vector<std::string>& Study::warnings() const { return contents_->parsed.warnings; }
const std::vector<std::filesystem::path>& Study::named_files() const { return contents_->named_files; }
const Model& Study::model() const { return contents_->parsed.model; }
ElementFrame Study::element_frame() const { return contents_->parsed.frame; }
const std::vector<std::string>& Study::variables() const { return contents_->parsed.variables; }
bool Study::has_outputs() const { return contents_->parsed.has_outputs; }
std::uint64_t Study::system_count() const { return contents_->parsed.sweep.size(); }
std::size_t Study::snapshot_count() const { return contents_->parsed.snapshot_count; }
bool Study::shares_times() const { return contents_->times != nullptr; }
const std::vector<SweptPath>& Study::swept_paths() const { return contents_->parsed.sweep.paths(); }

const std::vector<KeptColumn>& Study::kept_columns() const { return contents_->parsed.sweep.table().kept; }
std::size_t Study::table_row(std::uint64_t system) const { return contents_->parsed.sweep.row_of(system); }

std::string Study::unit_label(const kernels::Dimension& dimension) const {
  return contents_->parsed.numbers.units().label(dimension);
}

std::vector<double> Study::swept_values(std::uint64_t system) const {
  std::vector<double> swept;
  for (const std::vector<double>& column : swept_columns(system, 1)) {
    swept.push_back(column.front());
  }
  return swept;
}

std::vector<std::vector<double>> Study::swept_columns(std::uint64_t first, std::size_t count) const {
  const std::vector<study::Slot>& swept = contents_->parsed.sweep.slots();
  std::vector<std::vector<double>> columns(swept.size(), std::vector<double>(count));
  std::vector<double> values = contents_->parsed.numbers.base();
  for (std::size_t row = 0; row < count; ++row) {
    contents_->apply(first + row, values);
    for (std::size_t column = 0; column < swept.size(); ++column) {
      columns[column][row] = values[swept[column]];
    }
  }
  return columns;
}

bool Study::depends_on_end() const { return contents_->parsed.depends_on_end; }

std::string Study::expanded(std::uint64_t system) const {
  if (system >= system_count()) {
    study::refuse("there is no system {}: the study has {}, counted from 0", system, system_count());
  }
  return study::expand_system(contents_->parsed, json(), system, contents_->values(system));
}

SystemSetup Study::system(std::uint64_t system) const {
  const study::ParsedStudy& parsed = contents_->parsed;
  std::vector<double> values = contents_->values(system);
  SystemSetup setup;
  setup.system = system;
  setup.seed = parsed.sweep.seed();
  setup.G = values[slots::G];
  setup.c = values[slots::c];
  study::place_bodies(parsed.bodies, values, parsed.frame, setup.bodies);
  if (parsed.model.center) {
    study::move_to_centre_of_mass(setup.bodies);
  }
  study::clear_absent_bodies(parsed.bodies, parsed.numbers, values);
  setup.spins = parsed.spins.of_system(parsed.model, parsed.bodies, values, setup.bodies);
  setup.radii.reserve(parsed.bodies.size());
  for (const study::Body& body : parsed.bodies) {
    setup.radii.push_back(values[body.first + study::body_key::radius]);
  }
  for (const study::Effect& effect : parsed.effects) {
    setup.effect_values.push_back(study::effect_rows(effect, values));
  }
  for (const study::Slot slot : parsed.formula_slots) {
    setup.formula_values.push_back(values[slot]);
  }
  setup.times = shares_times()
                    ? contents_->times
                    : std::make_shared<const std::vector<double>>(parsed.output_times.times(values));
  setup.dt = values[slots::dt];
  setup.epsilon = values[slots::epsilon];
  setup.switch_hill_radii = values[slots::switch_hill_radii];
  setup.escape_distance = values[slots::escape_distance];
  setup.stop_hill_radii = values[slots::stop_hill_radii];
  setup.min_distance = values[slots::min_distance];
  setup.max_steps = kernels::floor(values[slots::max_steps]);
  setup.numbers = schema::SystemNumbers(values);
  return setup;
}

}  // namespace orbitsweep
