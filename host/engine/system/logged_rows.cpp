#include "host/engine/system/logged_rows.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>
#include <tuple>
#include <utility>

#include "host/schema/statuses.hpp"

namespace orbitsweep {

std::vector<FoundRow> take_logged_rows(const kernels::Program& program, RecordView record, double until) {
  const kernels::Constants<double>& constants = record.header->constants;
  const double direction = std::copysign(1.0, constants.dt);
  std::vector<FoundRow> rows;
  for (int body = 1; program.log_slots > 0 && body < program.body_count; ++body) {
    const int count = static_cast<int>(std::exchange(logged_count(program, record, body), 0));
    for (const auto& row :
         std::span(logged_rows(program, record, body), std::min(count, program.log_slots))) {
      const double t = constants.epoch + row.time;
      if (direction * (t - until) > 0) continue;
      rows.push_back({static_cast<kernels::RowKind>(static_cast<int>(row.kind)), t, body,
                      static_cast<int>(row.other_body), row.distance, row.speed});
    }
  }
  std::ranges::sort(rows, {}, [direction](const FoundRow& row) {
    return std::tuple(direction * row.t, row.body, row.other, row.kind);
  });
  return rows;
}

std::vector<double> encounter_events(const std::vector<FoundRow>& rows) {
  std::vector<double> events;
  for (const FoundRow& row : rows) {
    if (row.kind != kernels::RowKind::encounter) continue;
    // As for an encounter that stops the run: the earlier planet comes first, and the primary last.
    const bool swapped = row.other != 0 && row.other < row.body;
    const double first = swapped ? row.other : row.body;
    const double second = swapped ? row.body : row.other;
    const auto words = std::bit_cast<EventWords>(
        EventRow{row.t, static_cast<double>(Status::encounter), first, second, row.distance, row.speed});
    events.insert(events.end(), words.begin(), words.end());
  }
  return events;
}

}  // namespace orbitsweep
