#include "host/results/files/output_file.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <array>
#include <stdexcept>
#include <system_error>

#include "host/results/netcdf/netcdf_file.hpp"
#include "orbitsweep/errors.hpp"

namespace orbitsweep {
namespace {

namespace fs = std::filesystem;

/// Where a file of this name will lie. Links are followed, also one to a file that does not exist yet.
fs::path real_path(const fs::path& path) {
  std::error_code error;
  fs::path target = path.empty() ? path : fs::weakly_canonical(fs::absolute(path), error);
  // As many as the operating system follows.
  int links_left = 40;
  for (std::error_code absent; !error && fs::is_symlink(target, absent);) {
    target = fs::weakly_canonical(target.parent_path() / fs::read_symlink(target), error);
    if (--links_left == 0) {
      error = std::make_error_code(std::errc::too_many_symbolic_link_levels);
    }
  }
  if (error) {
    throw InputError(fmt::format("cannot write {}: {}", path.string(), error.message()));
  }
  return target;
}

fs::path work_folder_of(const fs::path& target) { return target.string() + ".partial"; }

fs::path checked_target(const fs::path& path, bool may_replace) {
  fs::path target = real_path(path);
  std::error_code error;
  const bool exists = fs::exists(target, error);
  if (!target.has_filename() || (exists && !fs::is_regular_file(target, error))) {
    throw InputError(
        fmt::format("'{}' is not an ordinary file: give -o a name such as result.nc", path.string()));
  }
  if (!fs::is_directory(target.parent_path(), error)) {
    throw InputError(
        fmt::format("cannot write {}: there is no folder {}", path.string(), target.parent_path().string()));
  }
  if (exists && !may_replace) {
    throw InputError(
        fmt::format("{} exists already: pass --force to replace it, or name another with -o", path.string()));
  }
  return target;
}

RawFile take_lock(const fs::path& path, const fs::path& folder) {
  while (true) {
    std::error_code error;
    fs::create_directory(folder, error);
    if (error) {
      throw std::system_error(error, fmt::format("cannot write {}", folder.string()));
    }
    RawFile lock(folder / "lock");
    if (!lock.try_lock()) {
      throw std::runtime_error(fmt::format(
          "another run is writing {} (it has locked {}): wait for it, or name another result with -o",
          path.string(), folder.string()));
    }
    // A holder that was just leaving has unlinked it.
    if (lock.is_linked()) {
      return lock;
    }
  }
}

void remove_work_files(const fs::path& folder) {
  std::error_code ignored;
  fs::remove(folder / "draft", ignored);
  fs::remove(folder / "lock", ignored);
  fs::remove(folder, ignored);
}

/// HDF5 may insist on locks, and that is better found now than when the run is over.
void require_netcdf_without_locks(const fs::path& path, const fs::path& draft) {
  try {
    NetcdfFile::create(draft).close();
    fs::remove(draft);
  } catch (const std::runtime_error&) {
    remove_work_files(draft.parent_path());
    throw InputError(
        fmt::format("cannot write {}: its file system has no locks, and HDF5 asks for them. Set "
                    "HDF5_USE_FILE_LOCKING=FALSE in the environment, or write elsewhere with -o",
                    path.string()));
  }
}

}  // namespace

std::string format_bytes(double bytes) {
  constexpr std::array<const char*, 7> units = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) {
    bytes /= 1000;
  }
  return fmt::format("{:.3g} {}", bytes, units.at(unit));
}

void protect_inputs(const fs::path& output, std::span<const fs::path> inputs) {
  const fs::path target = real_path(output);
  const fs::path folder = work_folder_of(target);
  for (const fs::path& input : inputs) {
    std::error_code absent;
    if (fs::equivalent(target, input, absent)) {
      throw InputError(fmt::format("the output {} would replace the input {}: name another with -o",
                                   output.string(), input.string()));
    }
    if (fs::equivalent(folder, fs::canonical(input, absent).parent_path(), absent)) {
      throw InputError(fmt::format(
          "the input {} lies in {}, where the work on {} is kept: move it, or name another output with -o",
          input.string(), folder.string(), output.string()));
    }
  }
}

OutputFile::OutputFile(const fs::path& path, bool may_replace)
    : path_(path),
      target_(checked_target(path, may_replace)),
      folder_(work_folder_of(target_)),
      lock_(take_lock(path, folder_)) {
  fs::remove(draft());
  if (!lock_.can_lock()) {
    require_netcdf_without_locks(path_, draft());
  }
}

OutputFile::~OutputFile() { remove_work_files(folder_); }

void OutputFile::require_room(double result_bytes, double other_bytes) const {
  constexpr const char* advice = "Store less with outputs.variables or outputs.count, or use --shard";
  std::error_code error;
  const auto available = static_cast<double>(fs::space(folder_, error).available);
  if (!error && result_bytes + other_bytes > available) {
    throw InputError(fmt::format("{} would take {}, and {} while it is written, but the disk has {} free. {}",
                                 path_.string(), format_bytes(result_bytes),
                                 format_bytes(result_bytes + other_bytes), format_bytes(available), advice));
  }
  rlimit limit = {};
  if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && result_bytes > static_cast<double>(limit.rlim_cur)) {
    throw InputError(fmt::format("{} would take {}, but files are limited to {} (ulimit -f). {}",
                                 path_.string(), format_bytes(result_bytes),
                                 format_bytes(static_cast<double>(limit.rlim_cur)), advice));
  }
}

void OutputFile::publish() {
  {
    const RawFile file(draft());
    file.release_reserve();
    file.sync();
  }
  fs::rename(draft(), target_);
  sync_folder(target_.parent_path());
}

}  // namespace orbitsweep
