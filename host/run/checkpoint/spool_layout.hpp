// Where things lie in the spool:
//
//   the description: its length in bytes, then a checkpoint without systems, which names every field
//   a slot for each system: its rows, then a tail of its summary and a seal, then where its lists are
//   the systems' lists, in the order in which the systems ended
//
// A system that is run twice writes the same bits twice to its slot. So the order of finishing does not
// matter, and a restart can leave neither a gap nor a duplicate.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "host/results/result_schema.hpp"
#include "host/run/checkpoint/checkpoint.hpp"

namespace orbitsweep {

/// The checksums that show a system's part of the spool to be whole.
struct Seal {
  /// These numbers are stored in files, so they must not change.
  enum class Stage : std::uint8_t {
    finished = 1,
    /// Finished in the result that is being extended.
    extendable = 2,
  };

  Stage stage = Stage::finished;
  std::uint64_t rows = 0;
  std::uint64_t rows_checksum = 0;
  std::uint64_t list_words = 0;
  std::uint64_t lists_checksum = 0;
};

/// All offsets are in doubles, not in bytes.
class SpoolLayout {
 public:
  SpoolLayout(const Study& study, const Model& model, const RunIdentity& identity);
  /// For a run that stores other things than snapshots. `systems` counts those of all the shards.
  SpoolLayout(ResultSchema schema, std::uint64_t systems, const RunIdentity& identity);
  /// For reading a spool that has the fields which `identity` lists, not those which this release stores.
  /// This layout must have been made for the same identity.
  [[nodiscard]] SpoolLayout as_stored(const RunIdentity& identity, std::uint64_t format_version) const;

  [[nodiscard]] std::uint64_t format_version() const { return format_version_; }
  [[nodiscard]] const ResultSchema& schema() const { return schema_; }
  [[nodiscard]] SystemRange systems() const { return systems_; }
  /// The spool's first bytes, in whole words. Format version 1 had none.
  [[nodiscard]] const Bytes& description() const { return description_; }
  [[nodiscard]] std::size_t tail_words() const { return schema_.summary_words() + seal_words(); }
  [[nodiscard]] std::uint64_t slot_words() const {
    return schema_.snapshots() * schema_.row_words() + tail_words() + (has_lists() ? 1 : 0);
  }
  /// The spool's size, without the lists.
  [[nodiscard]] double bytes() const;

  [[nodiscard]] std::uint64_t row_offset(std::uint64_t system, std::size_t row) const {
    return description_.size() / sizeof(double) + (system - systems_.first) * slot_words() +
           row * schema_.row_words();
  }
  [[nodiscard]] std::uint64_t tail_offset(std::uint64_t system) const {
    return row_offset(system, schema_.snapshots());
  }
  /// Where the offset of the system's lists is stored.
  [[nodiscard]] std::uint64_t lists_link_offset(std::uint64_t system) const {
    return tail_offset(system) + tail_words();
  }
  [[nodiscard]] std::uint64_t slots_end() const { return row_offset(systems_.end, 0); }

  /// Takes rows that follow the resume point's into its count and its checksum, which is the same in any
  /// pieces.
  void count_rows(ResumePoint& point, std::span<const double> rows) const;
  /// Follows the summary, with which `words` end, by a seal.
  void append_seal(const ResumePoint& point, Seal::Stage stage, std::vector<double>& words) const;
  /// The system's tail: its summary, followed by a seal.
  [[nodiscard]] std::vector<double> sealed(const ResumePoint& point, Seal::Stage stage,
                                           std::vector<double> summary) const;
  /// Empty if the tail is damaged, or belongs to another system or run.
  [[nodiscard]] std::optional<Seal> seal_of(std::uint64_t system, std::span<const double> tail) const;

 private:
  [[nodiscard]] bool has_lists() const { return format_version_ > 1; }
  [[nodiscard]] std::size_t seal_words() const { return has_lists() ? 6 : 4; }

  std::uint64_t format_version_ = checkpoint_format_version;
  ResultSchema schema_;
  SystemRange systems_;
  Bytes description_;
  std::uint64_t seed_;
};

}  // namespace orbitsweep
