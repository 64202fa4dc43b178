#include "host/run/rank_server.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <thread>

namespace orbitsweep {

RankServer::~RankServer() {
  for (int rank = 1; !briefed_ && rank < ranks(); ++rank) {
    communicator_.send(rank, {});
  }
}

RunCounts RankServer::serve(DiskLedger& ledger, const RunIdentity& identity, std::uint64_t share,
                            const std::function<void()>& work) {
  ByteWriter briefing;
  write_identity(briefing, identity);
  briefing.word(share);
  briefing.word(ledger.waiting());
  for (int rank = 1; rank < ranks(); ++rank) {
    communicator_.send(rank, briefing.bytes());
  }
  briefed_ = true;
  working_ = ranks() - 1;

  attempt([&] { monitor_.watch(work, [&] { answer_waiting(ledger); }); });
  while (working_ > 0) {
    answer_waiting(ledger);
    monitor_.poll();
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  if (failure_) {
    std::rethrow_exception(failure_);
  }
  return counts_;
}

void RankServer::attempt(const std::function<void()>& action) {
  try {
    action();
  } catch (...) {
    failure_ = failure_ ? failure_ : std::current_exception();
    monitor_.request_stop();
  }
}

void RankServer::on_disk(const std::function<void()>& action) {
  if (!disk_failed_) {
    disk_failed_ = true;
    attempt([&] {
      action();
      disk_failed_ = false;
    });
  }
}

void RankServer::answer_waiting(DiskLedger& ledger) {
  for (int answered = 0; answered < ranks(); ++answered) {
    const std::optional<Communicator::Message> message = communicator_.try_receive();
    if (!message) {
      break;
    }
    std::vector<Ticket> tickets;
    for (ByteReader reader(message->bytes); !reader.at_end();) {
      std::vector<Ticket> taken = apply(static_cast<Entry>(reader.word()), reader, message->rank, ledger);
      tickets.insert(tickets.end(), std::move_iterator(taken.begin()), std::move_iterator(taken.end()));
    }
    ByteWriter answer;
    answer.word(monitor_.stopping() ? 1 : 0);
    answer.word(ledger.waiting());
    write_tickets(answer, tickets);
    communicator_.send(message->rank, answer.bytes());
  }
  // One checkpoint for a round of all the ranks' pauses.
  if (keeps_since_commit_ > 0 && keeps_since_commit_ >= working_) {
    keeps_since_commit_ = 0;
    on_disk([&] { ledger.commit(); });
  }
}

std::vector<Ticket> RankServer::apply(Entry entry, ByteReader& reader, int rank, DiskLedger& ledger) {
  std::vector<Ticket> taken;
  switch (entry) {
    case Entry::take:
      on_disk([&, most = reader.word()] { taken = ledger.take(most); });
      break;
    case Entry::write: {
      const std::uint64_t offset = reader.word();
      on_disk([&, words = reader.numbers()] { ledger.write(offset, words); });
      break;
    }
    case Entry::finish:
      on_disk([&, system = reader.word()] { ledger.finish(system); });
      break;
    case Entry::keep:
      on_disk([&, tickets = read_tickets(reader)] { ledger.note(tickets); });
      ++keeps_since_commit_;
      break;
    case Entry::progress: {
      const double systems = reader.number();
      monitor_.add_progress(systems, reader.word());
      break;
    }
    case Entry::fail:
      attempt([&] { throw std::runtime_error(fmt::format("rank {}: {}", rank, reader.text())); });
      break;
    case Entry::leave:
      if (reader.word() != 0) {
        monitor_.request_stop();
      }
      counts_.lane_steps += reader.word();
      counts_.live_steps += reader.word();
      --working_;
      break;
  }
  return taken;
}

}  // namespace orbitsweep
