#pragma once

#include <functional>

#include "host/run/run_kind.hpp"

namespace orbitsweep {

struct RunExtras {
  /// Sum each effect's work and torque, store every variable, and mark the result as `dissipation`.
  bool budget = false;
  /// May add to the finished file before it is published.
  std::function<void(NetcdfFile&)> complete;
};

/// `run` and `dissipation`: each system is integrated once, and its snapshots are stored.
class SweepRun final : public RunKind {
 public:
  explicit SweepRun(const Study& study, RunExtras extras = {});

  [[nodiscard]] const Study& study() const override { return study_; }
  [[nodiscard]] const Plan& plan() const override { return plan_; }
  [[nodiscard]] std::vector<std::string> warnings() const override;
  [[nodiscard]] RunIdentity identity(const Shard& shard) const override;
  [[nodiscard]] SpoolLayout spool_layout(const RunIdentity& identity) const override;
  bool resume_finished(OutputFile& output, RunIdentity& identity) const override;
  double spool_earlier_work(const std::filesystem::path& source, const RunIdentity& identity,
                            const Spool& spool, Monitor& monitor) const override;
  RunCounts integrate(const RunContext& context) const override;
  void write(NetcdfFile& file, const RunIdentity& identity, const Spool& spool,
             Monitor& monitor) const override;
  void summarize(const NetcdfFile& file, RunSummary& summary, Monitor& monitor) const override;

 private:
  Study study_;
  RunExtras extras_;
  Plan plan_;
};

}  // namespace orbitsweep
