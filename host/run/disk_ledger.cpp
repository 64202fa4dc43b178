#include "host/run/disk_ledger.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace orbitsweep {

DiskLedger::DiskLedger(const WorkFolder& folder, const Spool& spool, Checkpoint checkpoint, Monitor& monitor)
    : folder_(folder), spool_(spool), monitor_(monitor), identity_(std::move(checkpoint.identity)) {
  const Slots& slots = spool.slots();
  const SystemRange systems = slots.systems();
  std::uint64_t damaged = 0;
  for (Ticket& ticket : checkpoint.tickets) {
    if (ticket.system >= systems.first && ticket.system < systems.end && spool.holds_rows(ticket)) {
      kept_[ticket.system] = std::move(ticket);
    } else {
      ++damaged;
    }
  }
  const std::uint64_t spool_words = spool.file().size() / sizeof(double);
  std::uint64_t system = systems.first;
  for (; system < systems.end && slots.tail_offset(system) < spool_words; ++system) {
    monitor.throw_if_stopping();
    const Finding finding = examine(system);
    damaged += finding == Finding::damaged ? 1 : 0;
    if (finding == Finding::finished) {
      kept_.erase(system);
      ++finished_;
    } else {
      add_pending({system, system + 1});
    }
  }
  add_pending({system, systems.end});
  if (damaged > 0) {
    monitor.warn(fmt::format("{} damaged record{} in {} will be computed again", damaged,
                             damaged == 1 ? "" : "s", folder.spool().string()));
  }
}

DiskLedger::Finding DiskLedger::examine(std::uint64_t system) {
  std::vector<double> tail = spool_.tail(system);
  if (std::bit_cast<std::uint64_t>(tail.back()) == 0) {
    return Finding::pending;
  }
  const std::optional<Seal> seal = spool_.slots().seal_of(system, tail);
  if (seal && spool_.holds_rows({system, seal->rows, seal->rows_checksum})) {
    return seal->stage == Seal::Stage::finished ? Finding::finished : Finding::pending;
  }
  std::ranges::fill(tail, 0.0);
  spool_.write(spool_.slots().tail_offset(system), tail);
  return Finding::damaged;
}

void DiskLedger::add_pending(SystemRange systems) {
  waiting_ += systems.size();
  if (!pending_.empty() && pending_.back().end == systems.first) {
    pending_.back().end = systems.end;
  } else if (systems.size() > 0) {
    pending_.push_back(systems);
  }
}

Ticket DiskLedger::ticket_for(std::uint64_t system) const {
  if (const auto kept = kept_.find(system); kept != kept_.end()) {
    return kept->second;
  }
  if (!identity_.extended_times.empty()) {
    const std::vector<double> tail = spool_.tail(system);
    if (const std::optional<Seal> seal = spool_.slots().seal_of(system, tail)) {
      return {system, seal->rows, seal->rows_checksum, spool_.slots().layout().state(tail)};
    }
  }
  return {system};
}

std::vector<Ticket> DiskLedger::take(std::size_t most) {
  const std::scoped_lock lock(mutex_);
  std::vector<Ticket> tickets;
  while (tickets.size() < most && !pending_.empty()) {
    tickets.push_back(ticket_for(pending_.front().first++));
    --waiting_;
    if (pending_.front().size() == 0) {
      pending_.pop_front();
    }
  }
  return tickets;
}

std::uint64_t DiskLedger::waiting() const {
  const std::scoped_lock lock(mutex_);
  return waiting_;
}

void DiskLedger::finish(std::uint64_t system) {
  const std::scoped_lock lock(mutex_);
  kept_.erase(system);
  ++finished_;
}

void DiskLedger::keep(std::span<const Ticket> tickets) {
  note(tickets);
  commit();
}

void DiskLedger::note(std::span<const Ticket> tickets) {
  const std::scoped_lock lock(mutex_);
  for (const Ticket& ticket : tickets) {
    kept_[ticket.system] = ticket;
  }
}

void DiskLedger::commit() {
  const std::scoped_lock commit_lock(commit_mutex_);
  Checkpoint checkpoint = {identity_, monitor_.progress().systems_done};
  {
    const std::scoped_lock lock(mutex_);
    for (const auto& [system, ticket] : kept_) {
      checkpoint.tickets.push_back(ticket);
    }
  }
  // The rows that the tickets count must reach the disk first.
  spool_.file().sync();
  folder_.save(checkpoint, true);
}

std::uint64_t DiskLedger::finished() const {
  const std::scoped_lock lock(mutex_);
  return finished_;
}

bool DiskLedger::holds_work() const {
  const std::scoped_lock lock(mutex_);
  return finished_ > 0 || !kept_.empty();
}

}  // namespace orbitsweep
