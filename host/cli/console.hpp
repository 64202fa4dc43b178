#pragma once

#include <string>

#include "orbitsweep/run.hpp"

namespace orbitsweep::cli {

/// What goes to standard error during a run: a bar on a terminal, and an occasional line in a log.
class Console {
 public:
  /// A quiet one shows only warnings.
  explicit Console(bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { erase_bar(); }

  void show(const Progress& progress);
  void warn(const std::string& message);
  void summarize(const RunSummary& summary);

 private:
  void erase_bar();

  bool quiet_;
  bool is_terminal_;
  bool bar_is_drawn_ = false;
  double next_seconds_;
};

}  // namespace orbitsweep::cli
