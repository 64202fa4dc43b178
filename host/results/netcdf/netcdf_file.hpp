// A NetCDF-4 file. Numbers pass as doubles, whatever their type on disk.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "host/schema/quantities.hpp"

namespace orbitsweep {

/// Any thread may call: one lock for the whole process guards the library. A fault in a file opened by
/// open() throws InputError, and in any other std::runtime_error.
class NetcdfFile {
 public:
  using Type = schema::Type;
  using Names = std::vector<std::string>;
  using Extents = std::vector<std::size_t>;

  struct Storage {
    /// The shape of a chunk. Its values follow one another in the variable.
    Extents chunk;
    bool compressed = false;
  };

  /// In place of a variable's name, for the attributes of the file.
  static constexpr const char* global = "";

  static NetcdfFile create(const std::filesystem::path& path);
  /// Reads the whole file first, to check it against its checksum.
  static NetcdfFile open(const std::filesystem::path& path);
  static NetcdfFile open_to_write(const std::filesystem::path& path);

  NetcdfFile(NetcdfFile&& other) noexcept;
  NetcdfFile& operator=(NetcdfFile&&) = delete;
  ~NetcdfFile();
  /// Unlike the destructor, reports a failure to write, and ends a written file with its checksum.
  void close();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// One of size 0 grows as it is written to.
  void add_dimension(const std::string& name, std::size_t size);
  /// Nothing fills it: write every value. Empty `units` or `long_name` are left out.
  void add_variable(const std::string& name, Type type, const Names& dimensions,
                    const std::string& units = {}, const std::string& long_name = {});
  /// For a variable of numbers that has just been added.
  void compress(const std::string& variable);
  /// Puts the variables that were added into the file. Any write does that too.
  void store_definitions();
  /// A dimension, and its coordinate of strings.
  void add_labels(const std::string& name, const Names& labels);

  void set_text(const std::string& variable, const std::string& name, const std::string& value);
  void set_numbers(const std::string& variable, const std::string& name, Type type,
                   const std::vector<double>& values);
  void copy_attributes(const NetcdfFile& source, const std::string& variable);

  /// Whole rows of the first dimension, from row `first`. A scalar has one row.
  void write_rows(const std::string& variable, std::size_t first, std::span<const double> values);
  /// For a text variable with one dimension.
  void write_labels(const std::string& variable, std::size_t first, const Names& labels);
  void write(const std::string& variable, const Extents& start, const Extents& count,
             std::span<const double> values);

  [[nodiscard]] bool has_dimension(const std::string& name) const;
  [[nodiscard]] std::size_t dimension(const std::string& name) const;
  [[nodiscard]] bool has_variable(const std::string& name) const;
  /// In the order of their making.
  [[nodiscard]] Names variables() const;
  [[nodiscard]] Type type(const std::string& variable) const;
  [[nodiscard]] Names dimensions(const std::string& variable) const;
  [[nodiscard]] Extents shape(const std::string& variable) const;
  /// For a variable with dimensions that add_variable() made.
  [[nodiscard]] Storage storage(const std::string& variable) const;
  /// The number of values for each place in the first dimension.
  [[nodiscard]] std::size_t row_size(const std::string& variable) const;

  /// Both give nothing for an attribute that is absent.
  [[nodiscard]] std::string text(const std::string& variable, const std::string& name) const;
  [[nodiscard]] std::vector<double> numbers(const std::string& variable, const std::string& name) const;

  [[nodiscard]] Names labels(const std::string& variable) const;
  /// Up to `count` rows; by default all.
  [[nodiscard]] std::vector<double> read_rows(const std::string& variable, std::size_t first = 0,
                                              std::size_t count = SIZE_MAX) const;
  [[nodiscard]] std::vector<double> read(const std::string& variable, const Extents& start,
                                         const Extents& count) const;

 private:
  NetcdfFile(std::filesystem::path path, bool is_input);

  void check(int status, const std::string& subject) const;
  [[nodiscard]] int variable_id(const std::string& variable) const;
  [[nodiscard]] std::vector<int> dimension_ids(const std::string& variable) const;

  std::filesystem::path path_;
  bool is_input_;
  int id_ = -1;
};

/// How many rows of this many numbers to hold in memory at a time.
std::size_t rows_per_block(std::size_t row_size);

}  // namespace orbitsweep
