#include "tests/ptxsim/simulator.hpp"

#include <cstdio>
#include <cstdlib>
#include <fstream>

namespace ptxsim {
namespace {

long setting(const char* name, long fallback) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::atol(text) : fallback;
}

}  // namespace

void report(const std::exception& fault) { std::fprintf(stderr, "ptxsim: %s\n", fault.what()); }

Simulator::Simulator()
    : device_count(static_cast<int>(setting("PTXSIM_DEVICES", 1))),
      capacity(static_cast<u64>(setting("PTXSIM_MEMORY_MB", 1024)) << 20),
      launches_until_failure(setting("PTXSIM_FAIL_LAUNCH", 0)),
      multiprocessors(static_cast<int>(setting("PTXSIM_MULTIPROCESSORS", 4))),
      fp64_ratio(static_cast<int>(setting("PTXSIM_FP64_RATIO", 32))) {
  for (int device = 0; device < device_count; ++device) streams.push_back({device, true, true, {}, 0});
  std::atexit([] { instance().write_statistics(); });
}

Simulator& Simulator::instance() {
  // Never destroyed: programs free device memory from their own static destructors.
  static auto* const simulator = new Simulator;
  return *simulator;
}

const Module& Simulator::load(Image& image) {
  if (image.module) return *image.module;
  const std::string text = extract_ptx(image.fatbin);
  image.module = parse_ptx(text, memory);
  if (const char* folder = std::getenv("PTXSIM_DUMP"))
    std::ofstream(folder + ("/" + std::to_string(std::hash<std::string>()(text))) + ".ptx") << text;
  return *image.module;
}

Stream& Simulator::stream(cudaStream_t handle) {
  if (handle == nullptr || handle == cudaStreamLegacy || handle == cudaStreamPerThread)
    return streams[current_device];
  return *reinterpret_cast<Stream*>(handle);
}

void Simulator::enqueue(Stream& stream, std::function<void()> work, std::vector<Mark> after) {
  for (Stream& other : streams) {
    if (&other != &stream && other.device == stream.device && !other.pending.empty() &&
        other.syncs_with_default && stream.syncs_with_default && (other.is_default || stream.is_default))
      after.push_back(other.end());
  }
  stream.pending.push_back({std::move(after), std::move(work)});
}

void Simulator::run_until(Mark mark) {
  while (mark.stream != nullptr && mark.stream->done < mark.count) {
    const Stream::Task task = std::move(mark.stream->pending.front());
    mark.stream->pending.pop_front();
    ++mark.stream->done;
    for (const Mark& earlier : task.after) run_until(earlier);
    try {
      if (fatal_error == cudaSuccess) task.work();
    } catch (const std::exception& fault) {
      report(fault);
      fatal_error = cudaErrorLaunchFailure;
    }
  }
}

void Simulator::run_device() {
  for (Stream& stream : streams)
    if (stream.device == current_device) run_until(stream.end());
}

void Simulator::write_statistics() const {
  const char* path = std::getenv("PTXSIM_STATS");
  if (path == nullptr) return;
  std::ofstream file(path, std::ios::app);
  for (const auto& [kernel, c] : counters) {
    file << R"({"kernel": ")" << kernel << '"';
#define FIELD(name) ", \"" #name "\": " << c.name
    file << FIELD(launches) << FIELD(blocks) << FIELD(block_threads) << FIELD(block_shared_bytes)
         << FIELD(warp_instructions) << FIELD(thread_instructions) << FIELD(fp64_warp_instructions)
         << FIELD(fp64_thread_instructions) << FIELD(fp64_div_sqrt_warp_instructions)
         << FIELD(local_memory_warp_instructions) << FIELD(unpinned_fp64_warp_instructions) << "}\n";
#undef FIELD
  }
}

}  // namespace ptxsim
