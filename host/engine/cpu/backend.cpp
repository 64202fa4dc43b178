#include "host/engine/cpu/backend.hpp"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <exception>
#include <limits>
#include <mutex>
#include <stdexcept>
#include <thread>
#include <utility>

#include "host/engine/cpu/worker.hpp"
#include "orbitsweep/errors.hpp"

namespace orbitsweep {
namespace {

struct InstructionSet {
  std::string name;
  KernelSet kernels;
  const kernels::CpuKernel* batch = nullptr;
};

std::vector<InstructionSet> instruction_sets() {
  std::vector<InstructionSet> sets = {{"scalar", {&kernels::scalar_kernel}}};
#ifdef ORBITSWEEP_HAS_AVX2_NARROW
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi2"))
    return sets;
  sets.push_back({"avx2", {&kernels::avx2_narrow_kernel}, &kernels::avx2_batch_kernel});
#endif
#ifdef ORBITSWEEP_HAS_AVX2
  sets.back().kernels.push_back(&kernels::avx2_kernel);
#endif
#ifdef ORBITSWEEP_HAS_AVX512
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    sets.push_back(
        {"avx512", {&kernels::avx2_narrow_kernel, &kernels::avx2_kernel, &kernels::avx512_kernel}});
  }
#endif
#ifdef ORBITSWEEP_HAS_NEON
  sets.push_back({"neon", {&kernels::scalar_kernel, &kernels::neon_kernel}});
#endif
  return sets;
}

KernelSet chaos_kernels([[maybe_unused]] const std::string& isa) {
#ifdef ORBITSWEEP_HAS_AVX2_CHAOS
  if (isa != "scalar") return {&kernels::avx2_chaos_kernel};
#endif
#ifdef ORBITSWEEP_HAS_NEON_CHAOS
  if (isa != "scalar") return {&kernels::scalar_chaos_kernel, &kernels::neon_chaos_kernel};
#endif
#ifdef ORBITSWEEP_HAS_CHAOS
  return {&kernels::scalar_chaos_kernel};
#else
  throw std::runtime_error("outputs.chaos: this build lacks it; build with -DORBITSWEEP_CHAOS=ON");
#endif
}

class CpuBackend final : public Backend {
 public:
  CpuBackend(InstructionSet set, int threads) : set_(std::move(set)), threads_(threads) {}

  [[nodiscard]] std::string describe(const Plan& /*plan*/) const override {
    return fmt::format("cpu ({}, {} thread{})", set_.name, threads_, threads_ == 1 ? "" : "s");
  }

  RunCounts run(const Plan& plan, Workload& workload) override {
    KernelSet kernels = plan.program().chaos ? chaos_kernels(set_.name) : set_.kernels;
    if (plan.program().batched && set_.batch != nullptr) kernels.push_back(set_.batch);
    // A small ensemble is shared out evenly, in narrow packs, rather than left to the first thread.
    const std::uint64_t waiting = workload.waiting();
    const std::uint64_t threads = waiting == 0 ? threads_ : std::min<std::uint64_t>(threads_, waiting);
    const std::uint64_t share =
        waiting == 0 ? std::numeric_limits<int>::max() : (waiting + threads - 1) / threads;

    std::mutex mutex;
    std::atomic<bool> abandoned = false;
    std::exception_ptr failure;
    RunCounts total;
    const auto work = [&] {
      try {
        const RunCounts counts = work_on_cpu(plan, workload, kernels, share, abandoned);
        const std::lock_guard lock(mutex);
        add_counts(total, counts);
      } catch (...) {
        if (!abandoned.exchange(true)) failure = std::current_exception();
      }
    };
    {
      std::vector<std::jthread> others;
      for (std::uint64_t k = 1; k < threads; ++k) others.emplace_back(work);
      work();
    }
    if (failure) std::rethrow_exception(failure);
    return total;
  }

 private:
  InstructionSet set_;
  int threads_;
};

}  // namespace

std::vector<std::string> available_instruction_sets() {
  std::vector<std::string> names;
  for (const InstructionSet& set : instruction_sets()) names.push_back(set.name);
  return names;
}

int available_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::max(std::thread::hardware_concurrency(), 1U));
}

std::unique_ptr<Backend> make_cpu_backend(const std::string& isa, int threads) {
  if (isa != "auto" && isa != "avx512" && isa != "avx2" && isa != "neon" && isa != "scalar") {
    throw InputError(fmt::format(R"(--isa: "{}" is not one of auto, avx512, avx2, neon and scalar)", isa));
  }
  std::vector<InstructionSet> sets = instruction_sets();
  const auto chosen = isa == "auto" ? sets.end() - 1 : std::ranges::find(sets, isa, &InstructionSet::name);
  if (chosen == sets.end()) {
    throw std::runtime_error(fmt::format("--isa {}: this processor or build lacks it; the fastest here is {}",
                                         isa, sets.back().name));
  }
  return std::make_unique<CpuBackend>(std::move(*chosen), threads > 0 ? threads : available_cores());
}

}  // namespace orbitsweep
