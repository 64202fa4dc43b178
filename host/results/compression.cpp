#include "host/results/compression.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "host/results/netcdf/netcdf_library.hpp"

namespace orbitsweep {
namespace {

/// With fewer, no chunk can repeat another, and little is to be gained.
constexpr double least_chunks = 2;
constexpr double least_missing_share = 0.5;
/// Compressing a snapshot takes about as long as 200 steps.
constexpr double least_steps_per_snapshot = 10000;

struct Likeness {
  bool same_in_all = true;
  double missing_share = 0;
};

Likeness likeness_of(const FieldGroup& group, const Field& field, const std::vector<SampledSystem>& sample,
                     std::vector<double> SampledSystem::* part) {
  Likeness likeness;
  std::size_t missing = 0;
  std::size_t total = 0;
  for (const SampledSystem& system : sample) {
    for (std::size_t at = field.offset; at < (system.*part).size(); at += group.words()) {
      const auto values = std::span(system.*part).subspan(at, field.width);
      likeness.same_in_all = likeness.same_in_all && std::memcmp(values.data(), &(sample.front().*part)[at],
                                                                 values.size_bytes()) == 0;
      // The primary's elements are always missing, and single gaps like those compress badly.
      missing += std::ranges::all_of(values, [](double value) { return std::isnan(value); }) ? 1 : 0;
      ++total;
    }
  }
  likeness.missing_share = static_cast<double>(missing) / static_cast<double>(total);
  return likeness;
}

}  // namespace

std::set<std::uint64_t> spread_over(std::uint64_t count, std::uint64_t most) {
  constexpr double golden_ratio = 1.618033988749895;
  std::set<std::uint64_t> places;
  for (std::uint64_t k = 0; k < std::min(count, most); ++k) {
    const double share = std::fmod(static_cast<double>(k) * golden_ratio, 1);
    places.insert(count <= most   ? k
                  : k + 1 == most ? count - 1
                                  : static_cast<std::uint64_t>(share * static_cast<double>(count)));
  }
  return places;
}

std::set<std::string> fields_to_compress(const ResultSchema& schema, std::uint64_t systems,
                                         const std::vector<SampledSystem>& sample) {
  std::set<std::string> names;
  if (sample.size() < 2) {
    return names;
  }
  double steps = 0;
  for (const SampledSystem& system : sample) {
    steps += system.summary[schema.summary().find("steps")->offset];
  }
  const bool is_long =
      steps >= least_steps_per_snapshot * static_cast<double>(sample.size() * schema.snapshots());
  const auto choose = [&](const FieldGroup& group, std::size_t rows,
                          std::vector<double> SampledSystem::* part) {
    for (const Field& field : group.fields) {
      const double values = static_cast<double>(systems) * static_cast<double>(rows * field.width);
      const Likeness likeness = likeness_of(group, field, sample, part);
      if (values > least_chunks * netcdf::chunk_values &&
          (likeness.same_in_all || (is_long && likeness.missing_share >= least_missing_share))) {
        names.insert(field.name);
      }
    }
  };
  choose(schema.row(), schema.snapshots(), &SampledSystem::rows);
  choose(schema.summary(), 1, &SampledSystem::summary);
  return names;
}

}  // namespace orbitsweep
