#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <string>
#include <vector>

#include "orbitsweep/options.hpp"

namespace orbitsweep {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// Stands between a back end's threads and the user's callbacks, which only the owner's thread calls.
class Monitor {
 public:
  explicit Monitor(Callbacks callbacks) : callbacks_(std::move(callbacks)) {}

  // For any thread.
  void add_progress(double systems, std::uint64_t steps);
  void request_stop() { stopping_ = true; }
  [[nodiscard]] bool stopping() const { return stopping_; }
  [[nodiscard]] Progress progress() const;

  // For the owner's thread.
  /// Sets what progress is measured against, and starts its clock.
  void begin(double systems, double systems_resumed = 0);
  /// Runs `work` on a thread of its own, calling the callbacks until it returns; `work` should return soon
  /// once stopping(). `serve` is called about every millisecond meanwhile.
  void watch(const std::function<void()>& work, const std::function<void()>& serve = {});
  /// Calls the callbacks if they are due. Never throws.
  void poll();
  /// Calls them now.
  void report();
  [[nodiscard]] bool callback_failed() const { return static_cast<bool>(callback_failure_); }
  /// Polls, and if stopping() throws a callback's exception, or else Interrupted.
  void throw_if_stopping();
  void warn(const std::string& message);
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  /// An exception stops the run, and is kept for throw_if_stopping().
  void guard(const std::function<void()>& call);

  Callbacks callbacks_;
  std::atomic<bool> stopping_ = false;
  std::atomic<double> systems_done_ = 0;
  std::atomic<std::uint64_t> steps_ = 0;
  double systems_ = 0;
  double systems_resumed_ = 0;
  Stopwatch since_begin_;
  Stopwatch since_poll_;
  std::exception_ptr callback_failure_;
  std::vector<std::string> warnings_;
};

}  // namespace orbitsweep
