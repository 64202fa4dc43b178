#include "host/run/publish.hpp"

#include <algorithm>

#include "host/results/compression.hpp"
#include "host/results/flag_counts.hpp"
#include "host/results/result_writer.hpp"
#include "host/run/checkpoint/spool_reader.hpp"
#include "host/run/checkpoint/summaries.hpp"

namespace orbitsweep {
namespace {

std::vector<SampledSystem> sample_of(const Spool& spool) {
  const SpoolLayout& spool_layout = spool.spool_layout();
  const ResultSchema& schema = spool_layout.schema();
  const std::size_t words = schema.row_words();
  // Fewer of large systems, which the sample must not take long over.
  const std::uint64_t most = std::clamp<std::uint64_t>(rows_per_block(16 * spool_layout.tail_words()), 2, 32);
  std::vector<SampledSystem> sample;
  for (const std::uint64_t place : spread_over(spool_layout.systems().size(), most)) {
    const std::uint64_t system = spool_layout.systems().first + place;
    SampledSystem& sampled = sample.emplace_back();
    for (const std::uint64_t row : spread_over(schema.snapshots(), 8)) {
      sampled.rows.resize(sampled.rows.size() + words);
      spool.read(spool_layout.row_offset(system, row), std::span(sampled.rows).last(words));
    }
    read_summaries(spool, {system, system + 1}, sampled.summary);
  }
  return sample;
}

}  // namespace

void write_result(NetcdfFile& file, const Study& study, const RunIdentity& identity, const Spool& spool,
                  Monitor& monitor) {
  const SpoolLayout& spool_layout = spool.spool_layout();
  const ResultSchema& schema = spool_layout.schema();
  const SystemRange systems = spool_layout.systems();
  write_header(file, identity.header.kind, study, identity.header.shard);
  const bool own_times = identity.extended_times.empty() && study.shares_times();
  ResultWriter writer(file, schema, own_times ? *study.system(0).times : identity.extended_times,
                      fields_to_compress(schema, systems.size(), sample_of(spool)));
  const RawFile draft(file.path());
  SpoolReader reader(spool);
  std::size_t unsynced_words = 0;
  const auto read = [&](std::uint64_t offset, std::size_t words) {
    // The disk works while the rest is put together.
    if ((unsynced_words += words) >= rows_per_block(1)) {
      monitor.throw_if_stopping();
      draft.start_sync();
      unsynced_words = 0;
    }
    return reader.read(offset, words);
  };
  const std::size_t most_rows = std::max<std::size_t>(SpoolReader::piece_words / schema.row_words(), 1);
  monitor.throw_if_stopping();
  for (std::uint64_t system = systems.first; system < systems.end; ++system) {
    for (std::size_t row = 0; row < schema.snapshots(); row += most_rows) {
      const std::size_t rows = std::min(most_rows, schema.snapshots() - row);
      writer.write_rows(read(spool_layout.row_offset(system, row), rows * schema.row_words()));
    }
    const std::span<const double> tail = read(spool_layout.tail_offset(system), spool_layout.tail_words());
    if (const std::vector<double> lists = finished_lists(spool, system, tail); !lists.empty()) {
      writer.write_lists(system, lists);
    }
    writer.write_summary(tail);
  }
  writer.finish();
}

void summarize_result(const NetcdfFile& file, RunSummary& summary, Monitor& monitor) {
  summary.systems = file.dimension("system");
  for (const std::string_view name : status_names) {
    summary.statuses.push_back({std::string(name), 0});
  }
  const std::size_t block = rows_per_block(1);
  for (std::size_t first = 0; first < summary.systems; first += block) {
    for (const double code : file.read_rows("status", first, block)) {
      ++std::ranges::find(summary.statuses, status_name(file, code), &StatusCount::status)->systems;
    }
    for (const double steps : file.read_rows("steps", first, block)) {
      summary.steps += static_cast<std::uint64_t>(steps);
    }
  }
  summary.flags = count_flags(file);
  for (const std::string& warning : warnings_of_flags(file, summary.flags)) {
    monitor.warn(warning);
  }
}

}  // namespace orbitsweep
