#include "host/results/netcdf/stored_chunks.hpp"

#include <dlfcn.h>
#include <sys/types.h>

#include <algorithm>

#include "host/results/netcdf/netcdf_library.hpp"

namespace orbitsweep::netcdf {
namespace {

using Handle = std::int64_t;
constexpr Handle default_properties = 0;
static_assert(sizeof(std::size_t) == sizeof(std::uint64_t), "HDF5's sizes have 64 bits");

/// Found at run time, so that the build needs nothing of the HDF5 that netCDF happens to use.
struct Hdf5Calls {
  Hdf5Calls()
      : complete(find(count_objects, "H5Fget_obj_count") && find(list_objects, "H5Fget_obj_ids") &&
                 find(file_name, "H5Fget_name") && find(open, "H5Dopen2") && find(close, "H5Dclose") &&
                 find(chunk_bytes, "H5Dget_chunk_storage_size") && find(write_chunk, "H5Dwrite_chunk") &&
                 // HDF5 2 has renamed it.
                 (find(read_chunk, "H5Dread_chunk1") || find(read_chunk, "H5Dread_chunk"))) {}

  template <class Call>
  static bool find(Call& call, const char* name) {
    call = reinterpret_cast<Call>(dlsym(RTLD_DEFAULT, name));
    return call != nullptr;
  }

  ssize_t (*count_objects)(Handle file, unsigned kinds) = nullptr;
  ssize_t (*list_objects)(Handle file, unsigned kinds, std::size_t most, Handle* found) = nullptr;
  ssize_t (*file_name)(Handle file, char* name, std::size_t room) = nullptr;
  Handle (*open)(Handle file, const char* name, Handle properties) = nullptr;
  int (*close)(Handle dataset) = nullptr;
  int (*chunk_bytes)(Handle dataset, const std::size_t* start, std::size_t* bytes) = nullptr;
  int (*read_chunk)(Handle dataset, Handle properties, const std::size_t* start,
                    std::uint32_t* filters_skipped, void* to) = nullptr;
  int (*write_chunk)(Handle dataset, Handle properties, std::uint32_t filters_skipped,
                     const std::size_t* start, std::size_t bytes, const void* from) = nullptr;
  bool complete;
};

const Hdf5Calls& hdf5() {
  static const Hdf5Calls calls;
  return calls;
}

/// netCDF's own handle of the file. Negative unless exactly one open file has that name.
Handle open_file_named(const std::string& name) {
  constexpr Handle every_file = 0x1f;
  constexpr unsigned files_alone = 1;
  std::vector<Handle> files(std::max<ssize_t>(hdf5().count_objects(every_file, files_alone), 1));
  files.resize(
      std::max<ssize_t>(hdf5().list_objects(every_file, files_alone, files.size(), files.data()), 0));
  std::erase_if(files, [&](Handle file) {
    std::string found(name.size(), '\0');
    return hdf5().file_name(file, found.data(), found.size() + 1) != std::ssize(name) || found != name;
  });
  return files.size() == 1 ? files.front() : -1;
}

}  // namespace

StoredChunks::StoredChunks(const std::filesystem::path& path, const std::string& variable) {
  const auto lock = lock_library();
  if (const Handle file = hdf5().complete ? open_file_named(std::filesystem::absolute(path)) : -1;
      file >= 0) {
    dataset_ = hdf5().open(file, variable.c_str(), default_properties);
  }
}

StoredChunks::~StoredChunks() {
  if (dataset_ >= 0) {
    const auto lock = lock_library();
    hdf5().close(dataset_);
  }
}

std::vector<std::byte> StoredChunks::read(std::span<const std::size_t> start) const {
  const auto lock = lock_library();
  std::size_t size = 0;
  if (dataset_ < 0 || hdf5().chunk_bytes(dataset_, start.data(), &size) < 0 || size == 0) {
    return {};
  }
  std::vector<std::byte> bytes(size);
  std::uint32_t skipped = 0;
  if (hdf5().read_chunk(dataset_, default_properties, start.data(), &skipped, bytes.data()) < 0 ||
      skipped != 0) {
    return {};
  }
  return bytes;
}

bool StoredChunks::write(std::span<const std::size_t> start, std::span<const std::byte> bytes) const {
  const auto lock = lock_library();
  return dataset_ >= 0 && !bytes.empty() &&
         hdf5().write_chunk(dataset_, default_properties, 0, start.data(), bytes.size(), bytes.data()) >= 0;
}

}  // namespace orbitsweep::netcdf
