#include "host/results/netcdf/netcdf_file.hpp"

#include <fmt/format.h>
#include <netcdf.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "host/results/netcdf/file_checksum.hpp"
#include "host/results/netcdf/netcdf_library.hpp"
#include "host/results/netcdf/stored_chunks.hpp"
#include "orbitsweep/errors.hpp"

namespace orbitsweep {
namespace {

using netcdf::chunk_values;
using netcdf::lock_library;
using NameBuffer = std::array<char, NC_MAX_NAME + 1>;

/// In the order of NetcdfFile::Type.
constexpr std::array<nc_type, 5> stored_types = {NC_DOUBLE, NC_INT64, NC_INT, NC_BYTE, NC_STRING};

nc_type stored_type(NetcdfFile::Type type) { return stored_types.at(static_cast<std::size_t>(type)); }

std::size_t product(std::span<const std::size_t> extents) {
  return std::accumulate(extents.begin(), extents.end(), std::size_t{1}, std::multiplies());
}

/// Whole rows as far as they fit, in pieces of about equal size, since a chunk that is part empty is stored
/// whole.
NetcdfFile::Extents chunk_shape(NetcdfFile::Extents shape) {
  constexpr std::size_t for_a_growing_dimension = 512;
  std::size_t room = chunk_values;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    const std::size_t size = shape[axis] > 0 ? shape[axis] : for_a_growing_dimension;
    const std::size_t pieces = (size + room - 1) / room;
    shape[axis] = (size + pieces - 1) / pieces;
    room = pieces > 1 ? 1 : room / size;
  }
  return shape;
}

}  // namespace

std::size_t rows_per_block(std::size_t row_size) {
  constexpr std::size_t block_words = std::size_t{1} << 19U;
  return std::max<std::size_t>(1, block_words / std::max<std::size_t>(1, row_size));
}

NetcdfFile::NetcdfFile(std::filesystem::path path, bool is_input)
    : path_(std::move(path)), is_input_(is_input) {}

NetcdfFile::NetcdfFile(NetcdfFile&& other) noexcept
    : path_(std::move(other.path_)), is_input_(other.is_input_), id_(std::exchange(other.id_, -1)) {}

NetcdfFile::~NetcdfFile() {
  if (id_ >= 0) {
    const auto lock = lock_library();
    nc_close(id_);
  }
}

NetcdfFile NetcdfFile::create(const std::filesystem::path& path) {
  const auto lock = lock_library();
  NetcdfFile file(path, false);
  int id = -1;
  file.check(nc_create(netcdf::LibraryPath(path).c_str(), NC_NETCDF4 | NC_CLOBBER, &id), "the file");
  file.id_ = id;
  file.check(nc_set_fill(id, NC_NOFILL, nullptr), "the file");
  return file;
}

NetcdfFile NetcdfFile::open(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) {
    throw InputError(fmt::format("{}: {}", path.string(),
                                 std::filesystem::exists(path, ignored) ? "not a file" : "no such file"));
  }
  verify_checksum(path);
  const auto lock = lock_library();
  NetcdfFile file(path, true);
  int id = -1;
  file.check(nc_open(netcdf::LibraryPath(path).c_str(), NC_NOWRITE, &id), "it as a result");
  file.id_ = id;
  return file;
}

NetcdfFile NetcdfFile::open_to_write(const std::filesystem::path& path) {
  const auto lock = lock_library();
  NetcdfFile file(path, false);
  int id = -1;
  file.check(nc_open(netcdf::LibraryPath(path).c_str(), NC_WRITE, &id), "the file");
  file.id_ = id;
  return file;
}

void NetcdfFile::close() {
  auto lock = lock_library();
  check(nc_close(std::exchange(id_, -1)), "the file");
  lock.unlock();
  if (!is_input_) {
    append_checksum(path_);
  }
}

void NetcdfFile::check(int status, const std::string& subject) const {
  if (status == NC_NOERR) {
    return;
  }
  if (is_input_) {
    throw InputError(fmt::format("{}: cannot read {}: {}", path_.string(), subject, nc_strerror(status)));
  }
  throw std::runtime_error(fmt::format("{}: cannot write {}: {}{}", path_.string(), subject,
                                       nc_strerror(status),
                                       status == NC_EHDFERR ? " (the disk or a quota may be full)" : ""));
}

int NetcdfFile::variable_id(const std::string& variable) const {
  int id = NC_GLOBAL;
  if (!variable.empty()) {
    check(nc_inq_varid(id_, variable.c_str(), &id), variable);
  }
  return id;
}

std::vector<int> NetcdfFile::dimension_ids(const std::string& variable) const {
  const int id = variable_id(variable);
  int rank = 0;
  check(nc_inq_varndims(id_, id, &rank), variable);
  std::vector<int> ids(rank);
  check(nc_inq_vardimid(id_, id, ids.data()), variable);
  return ids;
}

void NetcdfFile::add_dimension(const std::string& name, std::size_t size) {
  const auto lock = lock_library();
  int id = 0;
  check(nc_def_dim(id_, name.c_str(), size, &id), name);
}

void NetcdfFile::add_variable(const std::string& name, Type type, const Names& dimensions,
                              const std::string& units, const std::string& long_name) {
  const auto lock = lock_library();
  std::vector<int> ids;
  for (const std::string& dimension : dimensions) {
    check(nc_inq_dimid(id_, dimension.c_str(), &ids.emplace_back()), dimension);
  }
  int id = 0;
  check(nc_def_var(id_, name.c_str(), stored_type(type), static_cast<int>(ids.size()), ids.data(), &id),
        name);
  if (type != Type::text && !ids.empty()) {
    // HDF5 then keeps a checksum of each chunk, which protects every reader, plain xarray too.
    check(nc_def_var_chunking(id_, id, NC_CHUNKED, chunk_shape(shape(name)).data()), name);
    check(nc_def_var_fletcher32(id_, id, NC_FLETCHER32), name);
  }
  if (!units.empty()) {
    set_text(name, "units", units);
  }
  if (!long_name.empty()) {
    set_text(name, "long_name", long_name);
  }
}

void NetcdfFile::compress(const std::string& variable) {
  const auto lock = lock_library();
  // Shuffling the bytes gains little on values that repeat whole.
  check(nc_def_var_deflate(id_, variable_id(variable), NC_NOSHUFFLE, 1, 1), variable);
}

void NetcdfFile::store_definitions() {
  const auto lock = lock_library();
  const int status = nc_enddef(id_);
  check(status == NC_ENOTINDEFINE ? NC_NOERR : status, "the variables");
}

void NetcdfFile::add_labels(const std::string& name, const Names& labels) {
  add_dimension(name, labels.size());
  add_variable(name, Type::text, {name});
  // HDF5 first puts an empty string in each place, and is far slower to remove it than to store a label. So
  // many labels go in chunks that begin as null references to its heap of strings.
  constexpr std::size_t many = 64;
  constexpr std::size_t reference_bytes = 16;
  if (labels.size() >= many) {
    const auto lock = lock_library();
    const std::size_t chunk = chunk_shape({labels.size()}).front();
    check(nc_def_var_chunking(id_, variable_id(name), NC_CHUNKED, &chunk), name);
    store_definitions();
    const netcdf::StoredChunks chunks(path_, name);
    const std::vector<std::byte> nulls(chunk * reference_bytes);
    for (std::size_t first = 0; first < labels.size() && chunks.write({&first, 1}, nulls);) {
      first += chunk;
    }
  }
  write_labels(name, 0, labels);
}

void NetcdfFile::write_labels(const std::string& variable, std::size_t first, const Names& labels) {
  const auto lock = lock_library();
  const std::size_t count = labels.size();
  std::vector<const char*> pointers;
  for (const std::string& label : labels) {
    pointers.push_back(label.c_str());
  }
  if (!labels.empty()) {
    check(nc_put_vara_string(id_, variable_id(variable), &first, &count, pointers.data()), variable);
  }
}

void NetcdfFile::set_text(const std::string& variable, const std::string& name, const std::string& value) {
  const auto lock = lock_library();
  check(nc_put_att_text(id_, variable_id(variable), name.c_str(), value.size(), value.c_str()), name);
}

void NetcdfFile::set_numbers(const std::string& variable, const std::string& name, Type type,
                             const std::vector<double>& values) {
  const auto lock = lock_library();
  check(nc_put_att_double(id_, variable_id(variable), name.c_str(), stored_type(type), values.size(),
                          values.data()),
        name);
}

void NetcdfFile::copy_attributes(const NetcdfFile& source, const std::string& variable) {
  const auto lock = lock_library();
  const int from = source.variable_id(variable);
  int count = 0;
  source.check(nc_inq_varnatts(source.id_, from, &count), variable);
  for (int index = 0; index < count; ++index) {
    NameBuffer name = {};
    source.check(nc_inq_attname(source.id_, from, index, name.data()), variable);
    check(nc_copy_att(source.id_, from, name.data(), id_, variable_id(variable)), name.data());
  }
}

void NetcdfFile::write_rows(const std::string& variable, std::size_t first, std::span<const double> values) {
  if (values.empty()) {
    return;
  }
  Extents count = shape(variable);
  Extents start(count.size());
  if (!count.empty()) {
    start[0] = first;
    count[0] = values.size() / product(std::span(count).subspan(1));
  }
  write(variable, start, count, values);
}

void NetcdfFile::write(const std::string& variable, const Extents& start, const Extents& count,
                       std::span<const double> values) {
  const auto lock = lock_library();
  const std::size_t rank = dimension_ids(variable).size();
  check(start.size() == rank && count.size() == rank && product(count) == values.size() ? NC_NOERR : NC_EEDGE,
        variable);
  if (!values.empty()) {
    check(nc_put_vara_double(id_, variable_id(variable), start.data(), count.data(), values.data()),
          variable);
  }
}

bool NetcdfFile::has_dimension(const std::string& name) const {
  const auto lock = lock_library();
  int id = 0;
  return nc_inq_dimid(id_, name.c_str(), &id) == NC_NOERR;
}

std::size_t NetcdfFile::dimension(const std::string& name) const {
  const auto lock = lock_library();
  int id = 0;
  std::size_t size = 0;
  check(nc_inq_dimid(id_, name.c_str(), &id), name);
  check(nc_inq_dimlen(id_, id, &size), name);
  return size;
}

bool NetcdfFile::has_variable(const std::string& name) const {
  const auto lock = lock_library();
  int id = 0;
  return nc_inq_varid(id_, name.c_str(), &id) == NC_NOERR;
}

NetcdfFile::Names NetcdfFile::variables() const {
  const auto lock = lock_library();
  int count = 0;
  check(nc_inq_nvars(id_, &count), "the variables");
  Names names;
  for (int id = 0; id < count; ++id) {
    NameBuffer name = {};
    check(nc_inq_varname(id_, id, name.data()), "the variables");
    names.emplace_back(name.data());
  }
  return names;
}

NetcdfFile::Type NetcdfFile::type(const std::string& variable) const {
  const auto lock = lock_library();
  nc_type stored = NC_NAT;
  check(nc_inq_vartype(id_, variable_id(variable), &stored), variable);
  const auto* const found = std::ranges::find(stored_types, stored);
  return found == stored_types.end() ? Type::float64 : static_cast<Type>(found - stored_types.begin());
}

NetcdfFile::Names NetcdfFile::dimensions(const std::string& variable) const {
  const auto lock = lock_library();
  Names names;
  for (const int id : dimension_ids(variable)) {
    NameBuffer name = {};
    check(nc_inq_dimname(id_, id, name.data()), variable);
    names.emplace_back(name.data());
  }
  return names;
}

NetcdfFile::Extents NetcdfFile::shape(const std::string& variable) const {
  const auto lock = lock_library();
  Extents extents;
  for (const int id : dimension_ids(variable)) {
    check(nc_inq_dimlen(id_, id, &extents.emplace_back()), variable);
  }
  return extents;
}

NetcdfFile::Storage NetcdfFile::storage(const std::string& variable) const {
  const auto lock = lock_library();
  Extents chunk(dimension_ids(variable).size());
  int deflated = 0;
  check(nc_inq_var_chunking(id_, variable_id(variable), nullptr, chunk.data()), variable);
  check(nc_inq_var_deflate(id_, variable_id(variable), nullptr, &deflated, nullptr), variable);
  return {chunk, deflated != 0};
}

std::size_t NetcdfFile::row_size(const std::string& variable) const {
  const Extents extents = shape(variable);
  return extents.empty() ? 1 : product(std::span(extents).subspan(1));
}

std::string NetcdfFile::text(const std::string& variable, const std::string& name) const {
  const auto lock = lock_library();
  const int id = variable_id(variable);
  nc_type stored = NC_NAT;
  std::size_t size = 0;
  if (nc_inq_att(id_, id, name.c_str(), &stored, &size) != NC_NOERR || size == 0) {
    return {};
  }
  // Python's writers store text that is not ASCII as one string.
  if (stored == NC_STRING && size == 1) {
    char* pointer = nullptr;
    check(nc_get_att_string(id_, id, name.c_str(), &pointer), name);
    std::string value = pointer != nullptr ? pointer : "";
    nc_free_string(1, &pointer);
    return value;
  }
  std::string value(size, '\0');
  check(nc_get_att_text(id_, id, name.c_str(), value.data()), name);
  value.erase(value.find_last_not_of('\0') + 1);
  return value;
}

std::vector<double> NetcdfFile::numbers(const std::string& variable, const std::string& name) const {
  const auto lock = lock_library();
  const int id = variable_id(variable);
  std::size_t size = 0;
  if (nc_inq_attlen(id_, id, name.c_str(), &size) != NC_NOERR || size == 0) {
    return {};
  }
  std::vector<double> values(size);
  check(nc_get_att_double(id_, id, name.c_str(), values.data()), name);
  return values;
}

NetcdfFile::Names NetcdfFile::labels(const std::string& variable) const {
  const auto lock = lock_library();
  std::vector<char*> pointers(product(shape(variable)));
  if (pointers.empty()) {
    return {};
  }
  check(nc_get_var_string(id_, variable_id(variable), pointers.data()), variable);
  Names names;
  for (const char* pointer : pointers) {
    names.emplace_back(pointer != nullptr ? pointer : "");
  }
  nc_free_string(pointers.size(), pointers.data());
  return names;
}

std::vector<double> NetcdfFile::read_rows(const std::string& variable, std::size_t first,
                                          std::size_t count) const {
  Extents extents = shape(variable);
  Extents start(extents.size());
  if (!extents.empty()) {
    start[0] = std::min(first, extents[0]);
    extents[0] = std::min(count, extents[0] - start[0]);
  }
  return read(variable, start, extents);
}

std::vector<double> NetcdfFile::read(const std::string& variable, const Extents& start,
                                     const Extents& count) const {
  const auto lock = lock_library();
  const std::size_t rank = dimension_ids(variable).size();
  check(start.size() == rank && count.size() == rank ? NC_NOERR : NC_EEDGE, variable);
  std::vector<double> values(product(count));
  if (!values.empty()) {
    check(nc_get_vara_double(id_, variable_id(variable), start.data(), count.data(), values.data()),
          variable);
  }
  return values;
}

}  // namespace orbitsweep
