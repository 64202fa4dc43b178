#include "host/run/spool.hpp"

#include <algorithm>

namespace orbitsweep {

std::vector<double> Spool::tail(std::uint64_t system) const {
  std::vector<double> words(slots_.tail_words());
  read(slots_.tail_offset(system), words);
  return words;
}

bool Spool::holds_rows(const Ticket& ticket) const {
  const RecordLayout& layout = slots_.layout();
  if (ticket.rows > layout.snapshots()) {
    return false;
  }
  Ticket found = {ticket.system};
  std::vector<double> rows;
  while (found.rows < ticket.rows) {
    rows.resize(std::min(rows_per_block(layout.row_words()), ticket.rows - found.rows) * layout.row_words());
    read(slots_.row_offset(ticket.system, found.rows), rows);
    slots_.count_rows(found, rows);
  }
  return found.rows_checksum == ticket.rows_checksum;
}

}  // namespace orbitsweep
