// Finds accesses to shared memory by two threads with no barrier between them.
#pragma once

#include <array>

#include "tests/ptxsim/program.hpp"

namespace ptxsim {

class RaceDetector {
 public:
  RaceDetector(u32 shared_bytes, u32 threads) : bytes_(shared_bytes), met_(threads) {}

  void block_barrier() { last_block_barrier_ = ++now_; }

  /// `__syncwarp` among `lanes` of the warp that starts at thread `first`.
  void warp_barrier(u32 first, u32 lanes) {
    ++now_;
    for (u32 i = 0; i < 32; ++i)
      for (u32 j = 0; (lanes >> i & 1) != 0 && j < 32; ++j)
        if ((lanes >> j & 1) != 0) met_[first + i][j] = now_;
  }

  void read(u32 thread, u32 offset, u32 size) {
    for (u32 i = offset; i < offset + size; ++i) {
      History& byte = bytes_[i];
      check(byte.write, thread, i, "reads what", "wrote");
      if (byte.read.thread != thread) byte.earlier_read = byte.read;
      byte.read = {thread, now_};
    }
  }

  void write(u32 thread, u32 offset, u32 size, bool changes_value) {
    for (u32 i = offset; i < offset + size; ++i) {
      History& byte = bytes_[i];
      if (changes_value) {
        check(byte.write, thread, i, "overwrites what", "wrote");
        check(byte.read, thread, i, "overwrites what", "read");
        check(byte.earlier_read, thread, i, "overwrites what", "read");
      }
      if (changes_value || byte.write.time == 0) byte.write = {thread, now_};
    }
  }

 private:
  struct Access {
    u32 thread = 0;
    u64 time = 0;
  };
  struct History {
    Access write, read, earlier_read;
  };

  void check(Access before, u32 thread, u32 offset, const char* does, const char* did) const {
    if (before.time < last_block_barrier_ || before.thread == thread) return;
    if (before.thread / 32 == thread / 32 && before.time < met_[thread][before.thread % 32]) return;
    throw Fault("race on shared byte " + std::to_string(offset) + ": thread " + std::to_string(thread) + " " +
                does + " thread " + std::to_string(before.thread) + " " + did + ", with no barrier between");
  }

  std::vector<History> bytes_;
  std::vector<std::array<u64, 32>> met_;  // when each thread last synchronized with each lane
  u64 now_ = 1;
  u64 last_block_barrier_ = 1;
};

}  // namespace ptxsim
