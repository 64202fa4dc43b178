#include "host/run/sweep_run.hpp"

#include <fmt/format.h>

#include <utility>

#include "host/results/restart_formats.hpp"
#include "host/results/study_difference.hpp"
#include "host/run/checkpoint/extension.hpp"
#include "host/run/publish.hpp"
#include "host/run/sweep_workload.hpp"

namespace orbitsweep {
namespace {

Model with_budget(Model model, bool budget) {
  model.budget = budget;
  return model;
}

}  // namespace

SweepRun::SweepRun(const Study& study, RunExtras extras)
    : study_(study), extras_(std::move(extras)), plan_(with_budget(study.model(), extras_.budget)) {}

std::vector<std::string> SweepRun::warnings() const {
  std::vector<std::string> all = study_.warnings();
  if (study_.variables().empty()) return all;
  const ResultSchema schema(study_, plan_.model(), study_.snapshot_count(), plan_.state_words());
  for (const std::string& name : study_.variables()) {
    if (schema.row().find(name) == nullptr && schema.summary().find(name) == nullptr)
      all.push_back(fmt::format("outputs.variables: the study has no {}, so it is not stored", name));
  }
  return all;
}

RunIdentity SweepRun::identity(const Shard& shard) const {
  return {.header = make_header(extras_.budget ? "dissipation" : "run", study_, shard),
          .state_words = plan_.state_words(),
          .state_formats = {state_format(plan_)}};
}

SpoolLayout SweepRun::spool_layout(const RunIdentity& identity) const {
  return {study_, plan_.model(), identity};
}

bool SweepRun::resume_finished(OutputFile& output, RunIdentity& identity) const {
  const NetcdfFile result = open_result(output.path());
  if (describe_difference(read_header(result), identity.header).empty()) {
    return false;
  }
  identity.extended_times = extended_times(result, study_, identity.header);
  identity.state_formats = united(identity.state_formats, read_restart_formats(result));
  return true;
}

double SweepRun::spool_earlier_work(const std::filesystem::path& source, const RunIdentity& identity,
                                    const Spool& spool, Monitor& monitor) const {
  const NetcdfFile result = open_result(source);
  warn_of_new_round_off(plan_, read_restart_formats(result), monitor);
  const std::vector<double>& times = identity.extended_times;
  spool_result(result, times, spool, monitor);
  const double earlier_span = times.at(result.dimension("time") - 1) - times.front();
  return static_cast<double>(spool.spool_layout().systems().size()) * earlier_span /
         (times.back() - times.front());
}

RunCounts SweepRun::integrate(const RunContext& context) const {
  return SweepWorkload(study_, plan_, context).run_on(context.backend);
}

void SweepRun::write(NetcdfFile& file, const RunIdentity& identity, const Spool& spool,
                     Monitor& monitor) const {
  write_result(file, study_, identity, spool, monitor);
  add_restart_formats(file, identity.state_formats);
  if (extras_.complete) {
    extras_.complete(file);
  }
}

void SweepRun::summarize(const NetcdfFile& file, RunSummary& summary, Monitor& monitor) const {
  summarize_result(file, summary, monitor);
}

}  // namespace orbitsweep
