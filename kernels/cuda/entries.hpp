// The kernels, as host code launches them. Each takes one Batch.
#pragma once

#include <cstdint>

#include "kernels/cuda/shape.hpp"

namespace orbitsweep::kernels::cuda {

enum class Measurement : std::uint8_t { start, observe };

/// All pointers are to device memory.
struct Batch {
  const Program* program = nullptr;
  Shape shape;
  double* records = nullptr;
  /// Which of the records to work on; null for the first `count`.
  const int* slots = nullptr;
  int count = 0;

  /// For advancing: about how many steps each system may take, and how many each did.
  int limit = 0;
  int* taken = nullptr;

  Measurement measurement = Measurement::start;
};

const void* advance_lean_entry();
const void* advance_spread_entry();
const void* advance_full_entry();
const void* measure_entry();

}  // namespace orbitsweep::kernels::cuda
