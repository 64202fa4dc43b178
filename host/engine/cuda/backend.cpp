#include "host/engine/cuda/backend.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "host/engine/cpu/backend.hpp"
#include "host/engine/cuda/costs.hpp"
#include "host/engine/cuda/worker.hpp"
#include "host/engine/on_threads.hpp"
#include "kernels/cuda/runtime_calls.hpp"
#include "orbitsweep/errors.hpp"

namespace orbitsweep {
namespace {

namespace cuda = kernels::cuda;
using cuda::Arrangement;
using Devices = std::vector<cuda::Device>;

/// A run that would take the CPU longer than this pays for a trial of the GPUs.
constexpr double seconds_worth_a_trial = 30;
constexpr double cpu_trial_seconds = 0.2;
/// Long enough for the launches to reach their full length.
constexpr double gpu_trial_seconds = 1.5;

Arrangement arrangement_for(const std::string& layout, const kernels::Program& program, std::uint64_t systems,
                            const Devices& devices) {
  if (layout == "block") return Arrangement::block;
  if (layout != "packed" && cuda::fits_a_thread(program)) return Arrangement::thread;
  if (layout != "auto") return Arrangement::packed;
  // Past a warp of planets the counts are alike, and a block's warps hide each other's latency.
  if (program.body_count - 1 > cuda::warp_lanes) return Arrangement::block;
  const auto time = [&](Arrangement arrangement) {
    return gpu_step_time(program, arrangement, systems, devices);
  };
  return time(Arrangement::packed) < time(Arrangement::block) ? Arrangement::packed : Arrangement::block;
}

class CudaBackend final : public Backend {
 public:
  CudaBackend(Devices devices, std::string layout, std::uint64_t systems, int threads)
      : devices_(std::move(devices)), layout_(std::move(layout)), systems_(systems), threads_(threads) {}

  [[nodiscard]] std::string describe(const Plan& plan) const override {
    std::vector<std::string> names;
    for (const cuda::Device& device : devices_)
      names.push_back(fmt::format("GPU {}: {}", device.index, device.name));
    const std::string_view layout = layout_names.at(static_cast<std::size_t>(arrangement(plan)));
    return fmt::format(
        "cuda ({}{}, {})", layout,
        layout_ == "thread" && layout != layout_ ? ", since no thread kernel fits this study" : "",
        fmt::join(names, ", "));
  }

  RunCounts run(const Plan& plan, Workload& workload) override {
    const std::uint64_t waiting = workload.waiting();
    const std::uint64_t quota =
        waiting == 0 ? std::numeric_limits<std::uint64_t>::max() : (waiting - 1) / devices_.size() + 1;
    std::vector<RunCounts> counts(devices_.size());
    std::atomic<bool> failed = false;
    const int threads = std::max(threads_ / static_cast<int>(devices_.size()), 1);
    on_threads(devices_.size(), failed, [&](std::size_t k) {
      counts[k] = work_on_gpu(plan, workload, {devices_[k], arrangement(plan), quota, threads}, failed);
    });
    RunCounts total;
    for (const RunCounts& part : counts) add_counts(total, part);
    // The devices work at the same time.
    total.kernel_seconds = std::ranges::max(counts, {}, &RunCounts::kernel_seconds).kernel_seconds;
    return total;
  }

 private:
  [[nodiscard]] Arrangement arrangement(const Plan& plan) const {
    return arrangement_for(layout_, plan.program(), systems_, devices_);
  }

  Devices devices_;
  std::string layout_;
  std::uint64_t systems_;
  int threads_;
};

Devices named_devices(const std::vector<int>& indices) {
  const Devices all = cuda::list_devices();
  Devices named;
  for (const int index : indices) {
    if (index < 0 || index >= std::ssize(all)) {
      throw InputError(fmt::format("--devices: there is no GPU {}; this machine has {}, counted from 0",
                                   index, all.size()));
    }
    if (std::ranges::count(indices, index) > 1)
      throw InputError(fmt::format("--devices: GPU {} is named twice", index));
    named.push_back(all[index]);
  }
  return indices.empty() ? all : named;
}

/// Opening a device takes a good part of a second. One that fails is left out, unless the user named it.
Devices opened(const Devices& devices, bool need_all) {
  Devices usable;
  std::string fault;
  for (const cuda::Device& device : devices) {
    try {
      cuda::use_device(device);
      usable.push_back(device);
    } catch (const cuda::DeviceError& error) {
      fault = fmt::format("GPU {} ({}): {}", device.index, device.name, error.what());
    }
  }
  if (usable.size() < (need_all ? devices.size() : 1)) throw cuda::DeviceError(fault);
  return usable;
}

BackendChoice winner_of_trial(std::unique_ptr<Backend> gpus, const SpeedTrial& trial, const TrialSpeed& cpu) {
  const TrialSpeed measured = trial(*gpus, gpu_trial_seconds);
  if (measured.steps_per_second > cpu.steps_per_second) return {std::move(gpus), ""};
  return {nullptr, fmt::format("in a short trial it took {:.2g} steps a second and the GPU {:.2g}; "
                               "--backend cuda overrides that",
                               cpu.steps_per_second, measured.steps_per_second)};
}

}  // namespace

BackendChoice try_cuda_backend(const BackendOptions& options, const Plan& plan, std::uint64_t systems,
                               const std::optional<Rival>& rival) {
  const kernels::Program& program = plan.program();
  // Starting the driver alone would take longer than many such runs.
  if (rival && systems < static_cast<std::uint64_t>(cuda::warp_lanes / program.body_count)) {
    return {nullptr, "too few systems for a GPU"};
  }
  try {
    const Devices devices = named_devices(options.devices);
    const Arrangement arrangement = arrangement_for(options.layout, program, systems, devices);
    const auto open = [&] {
      return std::make_unique<CudaBackend>(opened(devices, !options.devices.empty()), options.layout, systems,
                                           options.threads > 0 ? options.threads : available_cores());
    };
    if (!rival) return {open(), ""};
    if (rival->trial) {
      const TrialSpeed cpu = rival->trial(*rival->backend, cpu_trial_seconds);
      if (cpu.run_seconds > seconds_worth_a_trial) return winner_of_trial(open(), rival->trial, cpu);
    }
    if (cpu_step_time(program, systems, rival->threads, rival->lanes) <
        gpu_step_time(program, arrangement, systems, devices)) {
      return {nullptr, fmt::format("by their double-precision rates, it should beat the {} on this study; "
                                   "--backend cuda overrides that",
                                   devices.front().name)};
    }
    return {open(), ""};
  } catch (const cuda::DeviceError& error) {
    return {nullptr, fmt::format("no usable GPU: {}", error.what())};
  }
}

bool gpus_are_simulated() { return cuda::is_simulated(); }

std::vector<std::string> describe_gpus() {
  std::vector<std::string> lines;
  try {
    for (const cuda::Device& device : cuda::list_devices()) {
      lines.push_back(fmt::format(
          "GPU {}: {}, compute capability {:.1f}, {} multiprocessors with {} FP64 lanes each, {:.2f} GHz, "
          "driver for CUDA {}",
          device.index, device.name, device.capability / 10.0, device.multiprocessors, device.fp64_lanes,
          device.hertz / 1e9, cuda::driver_name()));
    }
  } catch (const cuda::DeviceError&) {
    return {};
  }
  return lines;
}

bool has_usable_gpu() {
  try {
    return !opened(cuda::list_devices(), false).empty();
  } catch (const cuda::DeviceError&) {
    return false;
  }
}

}  // namespace orbitsweep
