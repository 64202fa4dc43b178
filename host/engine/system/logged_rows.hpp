// Takes the rows of kernels/measures/row_log.hpp out of a record.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "host/engine/system/records.hpp"
#include "kernels/measures/row_log.hpp"

namespace orbitsweep {

struct FoundRow {
  kernels::RowKind kind;
  double t;
  int body, other;
  double distance, speed;
};

/// A row of the list `event`, with the columns that host/schema gives it.
struct EventRow {
  double t, kind, body, other, distance, speed;
};
using EventWords = std::array<double, sizeof(EventRow) / sizeof(double)>;

/// Empties the record's log. Returns its rows in the order of the run, but for those after the time `until`.
std::vector<FoundRow> take_logged_rows(const kernels::Program& program, RecordView record, double until);

/// The recorded encounters among them, as rows of the list `event`.
std::vector<double> encounter_events(const std::vector<FoundRow>& rows);

}  // namespace orbitsweep
