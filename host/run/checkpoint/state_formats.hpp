// Lets a release that saves other fields of a system's state read the states in older files.
//
// A stored state starts with a tag. Its file has a "format" for each tag in it: the tag and then the list of
// fields, as in "81234 events:1 r:9". One file can hold several, because a system that has ended keeps its
// state when a later release resumes, extends or merges the rest. The tag is negated for a system that runs
// in groups.
#pragma once

#include <string>
#include <vector>

#include "host/engine/compile/plan.hpp"
#include "host/run/monitor.hpp"

namespace orbitsweep {

/// That of the states which this release saves for the plan.
std::string state_format(const Plan& plan);

/// For a run that is carried on from a file with these formats, of which version 1 had none. Warns if the
/// rest of it may differ in its last bits from what the release that began it would give.
void warn_of_new_round_off(const Plan& plan, const std::vector<std::string>& stored, Monitor& monitor);

class StateFormats {
 public:
  /// `known` holds the formats of the file that states come from. Both arguments must outlive this.
  StateFormats(const Plan& plan, const std::vector<std::string>& known);

  /// Both leave an empty state empty.
  [[nodiscard]] std::vector<double> for_file(std::vector<double> state) const;
  /// Throws std::runtime_error if the state's format is not known.
  [[nodiscard]] std::vector<double> for_engine(std::vector<double> state) const;

 private:
  const Plan& plan_;
  const std::vector<std::string>& known_;
  double own_tag_;
};

}  // namespace orbitsweep
