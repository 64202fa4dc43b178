#include "host/results/files/raw_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

namespace orbitsweep {
namespace {

using FileStatus = struct stat;

FileStatus status_of(int descriptor) {
  FileStatus status = {};
  fstat(descriptor, &status);
  return status;
}

}  // namespace

RawFile::RawFile(std::filesystem::path path)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) {
    fail("open");
  }
}

RawFile::RawFile(RawFile&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

RawFile::~RawFile() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
}

void RawFile::fail(const char* action) const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(),
                          fmt::format("cannot {} {}", action, path_.string()));
}

void RawFile::write(std::uint64_t offset, std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written >= 0) {
      offset += written;
      bytes = bytes.subspan(written);
    } else if (errno != EINTR) {
      fail("write");
    }
  }
}

void RawFile::read(std::uint64_t offset, std::span<std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count == 0) {
      std::ranges::fill(bytes, std::byte{0});
      return;
    }
    if (count > 0) {
      offset += count;
      bytes = bytes.subspan(count);
    } else if (errno != EINTR) {
      fail("read");
    }
  }
}

void RawFile::sync() const {
  if (fsync(descriptor_) != 0 && errno != EINVAL) {
    fail("write");
  }
}

void RawFile::start_sync() const {
#ifdef __linux__
  // sync() reports any failure.
  sync_file_range(descriptor_, 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
}

void RawFile::reserve([[maybe_unused]] std::uint64_t bytes) const {
#ifdef __linux__
  if (fallocate(descriptor_, FALLOC_FL_KEEP_SIZE, 0, static_cast<off_t>(bytes)) != 0 &&
      (errno == ENOSPC || errno == EDQUOT || errno == EFBIG)) {
    fail("write");
  }
#endif
}

void RawFile::release_reserve() const {
  FileStatus status = {};
  if (fstat(descriptor_, &status) != 0 || ftruncate(descriptor_, status.st_size) != 0) {
    fail("write");
  }
}

std::uint64_t RawFile::size() const { return status_of(descriptor_).st_size; }

std::uint64_t RawFile::disk_bytes() const { return status_of(descriptor_).st_blocks * 512; }

bool RawFile::can_lock() const { return flock(descriptor_, LOCK_EX | LOCK_NB) == 0; }

bool RawFile::try_lock() const {
  // Some cluster file systems have no locks, and to refuse every run there would be worse.
  return can_lock() || errno != EWOULDBLOCK;
}

bool RawFile::is_linked() const {
  FileStatus named = {};
  return stat(path_.c_str(), &named) == 0 && named.st_ino == status_of(descriptor_).st_ino;
}

void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor >= 0) {
    fsync(descriptor);
    ::close(descriptor);
  }
}

}  // namespace orbitsweep
