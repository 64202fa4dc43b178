#include "host/results/netcdf/variable_writer.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "host/results/netcdf/checksums.hpp"

namespace orbitsweep {

VariableWriter::VariableWriter(NetcdfFile& file, std::string variable)
    : file_(&file),
      variable_(std::move(variable)),
      storage_(file.storage(variable_)),
      holds_doubles_(file.type(variable_) == NetcdfFile::Type::float64),
      shape_(file.shape(variable_)),
      start_(shape_.size()),
      count_(shape_.size()) {
  file.store_definitions();
  stored_ = std::make_unique<netcdf::StoredChunks>(file.path(), variable_);
  begin_chunk();
  chunk_.resize(wanted_ + 1);
}

void VariableWriter::append_past_chunk(const double* values, std::size_t width, std::size_t runs,
                                       std::size_t stride) {
  for (std::size_t run = 0; run < runs; ++run) {
    for (std::span rest(values + run * stride, width); !rest.empty();) {
      if (wanted_ == 0) {
        throw std::logic_error("more values than " + variable_ + " holds");
      }
      const std::size_t taken = std::min(rest.size(), wanted_ - held_);
      std::ranges::copy(rest.first(taken), chunk_.data() + held_);
      rest = rest.subspan(taken);
      held_ += taken;
      if (held_ == wanted_) {
        end_chunk();
        begin_chunk();
      }
    }
  }
}

void VariableWriter::begin_chunk() {
  held_ = 0;
  wanted_ = 1;
  for (std::size_t axis = 0; axis < shape_.size(); ++axis) {
    count_[axis] = std::min(storage_.chunk[axis], shape_[axis] - start_[axis]);
    wanted_ *= count_[axis];
  }
}

void VariableWriter::end_chunk() {
  if (!(storage_.compressed ? store_as_before() : store_with_checksum())) {
    const auto values = std::span(chunk_).first(held_);
    file_->write(variable_, start_, count_, values);
    if (storage_.compressed) {
      last_ = {{values.begin(), values.end()}, start_, {}};
    }
  }
  std::size_t axis = shape_.size() - 1;
  for (; axis > 0 && start_[axis] + count_[axis] == shape_[axis]; --axis) {
    start_[axis] = 0;
  }
  start_[axis] += count_[axis];
}

bool VariableWriter::store_with_checksum() {
  if (!holds_doubles_) {
    return false;
  }
  const auto values = std::span(chunk_).first(chunk_.size() - 1);
  std::ranges::fill(values.subspan(held_), 0.0);
  const std::uint32_t checksum = fletcher32(values);
  std::memcpy(&chunk_.back(), &checksum, sizeof checksum);
  return stored_->write(start_,
                        std::as_bytes(std::span(chunk_)).first(values.size_bytes() + sizeof checksum));
}

/// Compressing takes longer than writing, so a chunk that repeats the last one gets a copy of its bytes.
bool VariableWriter::store_as_before() {
  if (last_.values.size() < held_ ||
      std::memcmp(last_.values.data(), chunk_.data(), held_ * sizeof(double)) != 0) {
    return false;
  }
  if (last_.bytes.empty()) {
    last_.bytes = stored_->read(last_.start);
  }
  return stored_->write(start_, last_.bytes);
}

}  // namespace orbitsweep
