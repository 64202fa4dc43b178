#include "host/cli/signals.hpp"

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <ctime>

namespace orbitsweep::cli {
namespace {

using SignalAction = struct sigaction;

std::atomic<int> first_signal = 0;
std::atomic<std::time_t> first_time = 0;

void note_signal(int signal) {
  const std::time_t now = std::time(nullptr);
  if (first_signal == 0) {
    first_time = now;
    first_signal = signal;
  } else if (signal == SIGINT && now > first_time + 1) {
    // Not sooner: launchers pass on a signal that the whole process group has had already.
    std::_Exit(128 + SIGINT);
  }
}

}  // namespace

void catch_signals() {
  SignalAction action = {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  SignalAction hangup = {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) {  // As under nohup.
    sigaction(SIGHUP, &action, nullptr);
  }
}

int caught_signal() { return first_signal; }

}  // namespace orbitsweep::cli
