#include "host/cli/dissipation_command.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/cli/analysis_json.hpp"
#include "host/cli/text_table.hpp"
#include "orbitsweep/dissipation.hpp"

namespace orbitsweep::cli {
namespace {

constexpr int digits = 5;

TextRow with_spread(TextRow row, const Spread& spread) {
  row.insert(row.end(),
             {rounded(spread.median, digits), rounded(spread.p10, digits), rounded(spread.p90, digits)});
  return row;
}

void print_deliveries(const Budget& budget) {
  fmt::print("Work ({}) and torque ({}) delivered\n", budget.work_unit, budget.torque_unit);
  std::vector<TextRow> rows = {{"effect", "", "median", "10%", "90%"}};
  for (const EffectBudget& effect : budget.effects) {
    rows.push_back(with_spread({effect.effect, "work"}, effect.work));
    rows.push_back(with_spread({"", "torque x"}, effect.torque_x));
    rows.push_back(with_spread({"", "torque y"}, effect.torque_y));
    rows.push_back(with_spread({"", "torque z"}, effect.torque_z));
  }
  rows.push_back(with_spread({"change in", "energy"}, budget.energy_change));
  print_table(rows, 2);
}

void print_closure(const Budget& budget) {
  const auto row = [](const char* name, const Spread& closure) -> TextRow {
    return {name, scientific(closure.median), scientific(closure.p90), scientific(closure.largest)};
  };
  fmt::print("\nClosure: the share of the change that they leave unexplained\n");
  print_table({{"", "median", "90%", "worst"},
               row("energy", budget.energy_closure),
               row("angular momentum", budget.angular_momentum_closure)},
              1);
}

void print_e_folding_times(const Budget& budget) {
  fmt::print("\nE-folding times ({}), negative for decay\n", budget.time_unit);
  std::vector<TextRow> rows = {{"body", "", "asked", "measured", "10%", "90%"}};
  for (const auto& [body, element, measured, asked] : budget.e_folding_times) {
    if (!std::isnan(measured.median) || !std::isnan(asked.median)) {
      rows.push_back(with_spread(
          {body, element == "p" ? "a (1 - e^2)" : element, rounded(asked.median, digits)}, measured));
    }
  }
  print_table(rows, 2);
}

}  // namespace

RunSummary dissipation_command(const StudySource& study, const RunOptions& options, bool json) {
  const DissipationSummary summary = dissipation(study, options);
  if (summary.run.action == RunSummary::Action::helped) {
    return summary.run;
  }
  if (json) {
    fmt::print("{}\n", json_text(summary));
  } else {
    print_deliveries(summary.budget);
    print_closure(summary.budget);
    print_e_folding_times(summary.budget);
  }
  return summary.run;
}

}  // namespace orbitsweep::cli
