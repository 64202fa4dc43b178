// Preloaded into the command, so that a test meets a run at a known point and need not race it.
// After HOLD_COUNT renames to a path that ends in HOLD_AT, it makes the file HOLD_FLAG and waits
// until that is gone.

#include <fcntl.h>

#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <thread>

namespace {

void hold(const std::filesystem::path& flag) {
  std::ofstream(flag).close();
  while (std::filesystem::exists(flag)) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library's names are reserved.
extern "C" int rename(const char* from, const char* to) noexcept {
  static const char* const ending = std::getenv("HOLD_AT");
  static const char* const count = std::getenv("HOLD_COUNT");
  static const char* const flag = std::getenv("HOLD_FLAG");
  static std::atomic<int> seen = 0;

  const int status = renameat(AT_FDCWD, from, AT_FDCWD, to);
  const bool asked = ending != nullptr && count != nullptr && flag != nullptr;
  if (status == 0 && asked && std::string_view(to).ends_with(ending) && std::to_string(++seen) == count) {
    hold(flag);
  }
  return status;
}
