// A study that has been read and checked whole: making any of its systems cannot fail.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/engine/model.hpp"
#include "host/study/study_types.hpp"
#include "kernels/effects/description.hpp"

namespace orbitsweep {

/// Cheap to copy, and safe to use from many threads.
class Study {
 public:
  /// `settings` are `PATH=VALUE`, as for `--set`. Throws InputError.
  static Study load(const std::filesystem::path& file, const std::vector<std::string>& settings = {},
                    const SurveyProgress& progress = {});
  /// `origin` names the text in messages; tables are found relative to `folder`.
  static Study parse(std::string_view text, const std::string& origin, const std::filesystem::path& folder,
                     const std::vector<std::string>& settings = {}, const SurveyProgress& progress = {});
  /// The same study, read again with more settings.
  [[nodiscard]] Study with(const std::vector<std::string>& settings,
                           const SurveyProgress& progress = {}) const;

  /// Gives the table other rows, with a value for each of its columns, and checks them. Unlike all else here,
  /// it changes the study, which must have no copies. After an InputError only this may be called.
  void replace_rows(std::span<const double> rows);

  /// The file's stem, if the study gives none.
  [[nodiscard]] const std::string& name() const;
  /// The whole study as plain JSON, with the settings applied.
  [[nodiscard]] const std::string& json() const;
  /// A checksum of the values taken from the table, or empty without one.
  [[nodiscard]] const std::string& table_digest() const;
  /// The tables and other files that the study names.
  [[nodiscard]] const std::vector<std::filesystem::path>& named_files() const;
  /// Those of the Plan included.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  [[nodiscard]] const Model& model() const;
  [[nodiscard]] ElementFrame element_frame() const;
  /// As in "au/yr", for `units` attributes and axis labels.
  [[nodiscard]] std::string unit_label(const kernels::Dimension& dimension) const;
  /// `outputs.variables`: empty for all, and just "t" for none.
  [[nodiscard]] const std::vector<std::string>& variables() const;
  /// Whether the study gives `outputs.count` or `outputs.times`.
  [[nodiscard]] bool has_outputs() const;

  [[nodiscard]] std::uint64_t system_count() const;
  /// The size of every system's `times`. Where a swept t_end cuts a list of times short, a system has fewer.
  [[nodiscard]] std::size_t snapshot_count() const;
  /// Whether every system has the same `times`.
  [[nodiscard]] bool shares_times() const;
  [[nodiscard]] const std::vector<SweptPath>& swept_paths() const;
  /// In the study's units, in the order of swept_paths().
  [[nodiscard]] std::vector<double> swept_values(std::uint64_t system) const;
  /// The same for `count` systems: for each path, its values.
  [[nodiscard]] std::vector<std::vector<double>> swept_columns(std::uint64_t first, std::size_t count) const;
  /// The columns of `sweep.table.keep`, and the row of them that a system comes from.
  [[nodiscard]] const std::vector<KeptColumn>& kept_columns() const;
  [[nodiscard]] std::size_t table_row(std::uint64_t system) const;
  [[nodiscard]] SystemSetup system(std::uint64_t system) const;
  /// That system as a study of its own, with every number worked out. Throws InputError if there is none.
  [[nodiscard]] std::string expanded(std::uint64_t system) const;
  /// Whether a formula names t_end, so that a longer run would be of other systems.
  [[nodiscard]] bool depends_on_end() const;

 private:
  struct Contents;
  explicit Study(std::shared_ptr<Contents> contents);

  std::shared_ptr<Contents> contents_;
};

}  // namespace orbitsweep
