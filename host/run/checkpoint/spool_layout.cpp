#include "host/run/checkpoint/spool_layout.hpp"

#include <bit>

namespace orbitsweep {
namespace {

std::uint64_t fingerprint(const RunIdentity& identity, std::uint64_t format_version) {
  ByteWriter writer;
  write_identity(writer, identity, format_version);
  return checksum(writer.bytes());
}

Bytes describe_spool(const RunIdentity& identity) {
  const Bytes checkpoint = encode_checkpoint({identity});
  ByteWriter writer;
  writer.word(checkpoint.size());
  writer.raw(checkpoint);
  Bytes bytes = writer.take();
  bytes.resize((bytes.size() + sizeof(double) - 1) / sizeof(double) * sizeof(double));
  return bytes;
}

}  // namespace

SpoolLayout::SpoolLayout(const Study& study, const Model& model, const RunIdentity& identity)
    : SpoolLayout({study, model,
                   identity.extended_times.empty() ? study.snapshot_count() : identity.extended_times.size(),
                   identity.state_words},
                  study.system_count(), identity) {}

SpoolLayout::SpoolLayout(ResultSchema schema, std::uint64_t systems, const RunIdentity& identity)
    : schema_(std::move(schema)),
      systems_(shard_range(systems, identity.header.shard)),
      description_(describe_spool(identity)),
      seed_(fingerprint(identity, format_version_)) {}

SpoolLayout SpoolLayout::as_stored(const RunIdentity& identity, std::uint64_t format_version) const {
  SpoolLayout layout = *this;
  layout.format_version_ = format_version;
  layout.seed_ = fingerprint(identity, format_version);
  layout.schema_ = layout.schema_.as_stored(
      format_version == 1 ? first_format_fields(layout.schema_, identity.state_words) : identity.fields);
  if (format_version == 1) {
    layout.description_.clear();
  }
  return layout;
}

double SpoolLayout::bytes() const {
  return sizeof(double) * static_cast<double>(slot_words()) * static_cast<double>(systems_.size()) +
         static_cast<double>(description_.size());
}

void SpoolLayout::count_rows(ResumePoint& point, std::span<const double> rows) const {
  const std::size_t words = schema_.row_words();
  for (std::size_t at = 0; at < rows.size(); at += words, ++point.rows) {
    point.rows_checksum = checksum(std::as_bytes(rows.subspan(at, words)), point.rows_checksum);
  }
}

void SpoolLayout::append_seal(const ResumePoint& point, Seal::Stage stage, std::vector<double>& words) const {
  const std::size_t first = words.size() - schema_.summary_words();
  for (const std::uint64_t word :
       {static_cast<std::uint64_t>(stage), point.rows, point.rows_checksum, std::uint64_t{point.lists.size()},
        checksum(std::as_bytes(std::span(point.lists)))}) {
    words.push_back(std::bit_cast<double>(word));
  }
  const auto covered = std::as_bytes(std::span(words).subspan(first));
  words.push_back(std::bit_cast<double>(checksum(covered, seed_ + point.system)));
}

std::vector<double> SpoolLayout::sealed(const ResumePoint& point, Seal::Stage stage,
                                        std::vector<double> summary) const {
  append_seal(point, stage, summary);
  return summary;
}

std::optional<Seal> SpoolLayout::seal_of(std::uint64_t system, std::span<const double> tail) const {
  const auto word = [seal = tail.last(seal_words())](std::size_t index) {
    return std::bit_cast<std::uint64_t>(seal[index]);
  };
  if (word(0) == 0 ||
      word(seal_words() - 1) != checksum(std::as_bytes(tail.first(tail.size() - 1)), seed_ + system)) {
    return std::nullopt;
  }
  return Seal{static_cast<Seal::Stage>(word(0)), word(1), word(2), has_lists() ? word(3) : 0,
              has_lists() ? word(4) : 0};
}

}  // namespace orbitsweep
