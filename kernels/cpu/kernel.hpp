#pragma once

#include "kernels/program.hpp"

namespace orbitsweep::kernels {

inline constexpr int batch_records = 4;

/// What a batch (batch.hpp) leaves to the kernel of one of its records. A number is one double for each lane.
struct RareWork {
  /// After a drift that may hold an event.
  void (*search_drift)(const Program& program, double* record, const double* length);
  void (*examine_step)(const Program& program, double* record, const double* nearness, bool alarm);
  void (*review)(const Program& program, double* record);
};

/// The operations of kernels/integrators/operations.hpp on `lanes` systems. They stand in `records` records
/// of n interleaved systems each, in which word w of lane k is at w * n + k. The first is on a 64-byte
/// boundary.
struct CpuKernel {
  int lanes = 0;
  int records = 1;
  /// A batch can only advance.
  void (*start)(const Program& program, double* records) = nullptr;
  int (*advance)(const Program& program, double* records, int limit) = nullptr;
  void (*observe)(const Program& program, double* records) = nullptr;
  RareWork rare = {};
};

// Only those of the machine's architecture are built. A narrow one serves small jobs and last survivors.
extern const CpuKernel scalar_kernel;
extern const CpuKernel avx2_narrow_kernel;
extern const CpuKernel avx2_kernel;
extern const CpuKernel avx2_batch_kernel;
extern const CpuKernel avx512_kernel;
extern const CpuKernel neon_kernel;
// A value and its slope are two chains of operations already, so these gain nothing from wider packs.
extern const CpuKernel scalar_chaos_kernel;
extern const CpuKernel avx2_chaos_kernel;
extern const CpuKernel neon_chaos_kernel;

}  // namespace orbitsweep::kernels
