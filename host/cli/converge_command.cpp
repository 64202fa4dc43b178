#include "host/cli/converge_command.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/cli/analysis_json.hpp"
#include "host/cli/text_table.hpp"

namespace orbitsweep::cli {
namespace {

/// Rounded down, so that a share just short of enough never shows as enough.
std::string percentage(double share) {
  return std::isnan(share) ? "-" : fmt::format("{}%", std::floor(share * 1000 + 1e-9) / 10);
}

void append_errors(TextRow& row, const Spread& error, bool fitted) {
  row.insert(row.end(), {scientific(error.median) + (fitted ? "*" : " "), scientific(error.p90),
                         scientific(error.largest)});
}

void print_step_sizes(const VariantSummary& variant, bool with_shares) {
  std::vector<TextRow> rows = {
      {"", "energy ", "", "", "", "position ", "", "", "cost", ""},
      {"dt", "median ", "90%", "worst", "estimate", "median ", "90%", "worst", "steps", "seconds"}};
  if (with_shares) {
    rows[0].insert(rows[0].end(), {"within", ""});
    rows[1].insert(rows[1].end(), {"energy", "both"});
  }
  for (const StepSizeSummary& step : variant.step_sizes) {
    TextRow& row = rows.emplace_back(TextRow{fmt::to_string(step.dt)});
    append_errors(row, step.energy_error, step.energy_fitted);
    row.push_back(scientific(step.estimate));
    append_errors(row, step.position_error, step.position_fitted);
    row.insert(row.end(), {fmt::format("{:.0f}", step.cost.mean_steps), rounded(step.cost.seconds, 2)});
    if (with_shares) {
      row.insert(row.end(), {percentage(step.energy_share), percentage(step.joint_share)});
    }
  }
  print_table(rows, 1);
}

std::string order_text(double order) {
  return std::isnan(order) ? "not fitted" : fmt::format("{:.2f}", order);
}

void print_verdict(const ConvergenceSummary& summary, const char* errors, double dt) {
  const std::string goal =
      fmt::format("{} within {} for {:g}% of the systems", errors, *summary.tolerance, 100 * summary.share);
  if (std::isnan(dt)) {
    fmt::print("  None of these step sizes keeps {}.\n", goal);
  } else {
    fmt::print("  dt = {} is the largest that keeps {}.\n", dt, goal);
  }
}

void print_variant(const ConvergenceSummary& summary, const VariantSummary& variant) {
  fmt::print("\n{}\n", variant.name);
  print_step_sizes(variant, summary.tolerance.has_value());
  fmt::print("  Order: energy {}, position {}, expected {}.\n", order_text(variant.energy_order),
             order_text(variant.position_order), variant.expected_order);
  if (summary.tolerance) {
    print_verdict(summary, "the energy error", variant.largest_dt_energy);
    print_verdict(summary, "the energy and position errors", variant.largest_dt);
  }
}

void print_summary(const ConvergenceSummary& summary) {
  fmt::print("Systems: {}, of which {} chaotic{}.\n", summary.systems, summary.chaotic_systems,
             summary.chaotic_systems > 0 ? " (their position errors are left out)" : "");
  fmt::print("Median pericentre passage T = {} ({}), perturbation epsilon = {}.\n",
             rounded(summary.passage_time.median), summary.time_unit,
             rounded(summary.perturbation.median, 2));
  fmt::print("Reference (ias15): {:.0f} steps a system, {} seconds in all.\n",
             summary.reference_cost.mean_steps, rounded(summary.reference_cost.seconds, 2));
  for (const VariantSummary& variant : summary.variants) {
    print_variant(summary, variant);
  }
  fmt::print(
      "\n* In the fit of the order, which needs two steps under T/6 whose errors are above round-off.\n");
  fmt::print("Result: {}{}\n", summary.output.string(),
             summary.backend.empty() ? " (already complete)" : ", from " + summary.backend);
}

}  // namespace

void converge_command(const StudySource& study, const RunOptions& options,
                      const ConvergenceOptions& convergence, bool json) {
  const ConvergenceSummary summary = converge(study, convergence, options);
  if (json) {
    fmt::print("{}\n", json_text(summary));
  } else {
    print_summary(summary);
  }
}

}  // namespace orbitsweep::cli
