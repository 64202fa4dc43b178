#include "host/run/checkpoint/summaries.hpp"

#include <fmt/format.h>

#include <stdexcept>

namespace orbitsweep {

std::vector<double> finished_lists(const Spool& spool, std::uint64_t system, std::span<const double> tail) {
  const std::optional<Seal> seal = spool.spool_layout().seal_of(system, tail);
  auto lists = seal && seal->stage == Seal::Stage::finished ? spool.lists(system, *seal) : std::nullopt;
  if (!lists) {
    throw std::runtime_error(fmt::format("the numbers of system {} have been lost from the disk", system));
  }
  return *std::move(lists);
}

void read_summaries(const Spool& spool, SystemRange systems, std::vector<double>& summaries) {
  const SpoolLayout& spool_layout = spool.spool_layout();
  const std::size_t words = spool_layout.schema().summary_words();
  // A summary is followed by its seal, which is read into the place of the next summary.
  summaries.resize(systems.size() * words + spool_layout.tail_words() - words);
  for (std::uint64_t system = systems.first; system < systems.end; ++system) {
    const auto tail =
        std::span(summaries).subspan((system - systems.first) * words, spool_layout.tail_words());
    spool.read(spool_layout.tail_offset(system), tail);
    finished_lists(spool, system, tail);
  }
  summaries.resize(systems.size() * words);
}

}  // namespace orbitsweep
