// CUDA runtime API: allocation and copies.
#include <cstring>

#include "tests/ptxsim/simulator.hpp"

using namespace ptxsim;

namespace {

using Kind = DeviceMemory::Kind;

u64 address_of(const void* pointer) { return reinterpret_cast<u64>(pointer); }

cudaError_t allocate(void** pointer, size_t size, Kind kind) {
  return api([&](Simulator& simulator) {
    *pointer = nullptr;
    if (size == 0) return cudaSuccess;
    const bool on_device = kind == Kind::device;
    if (on_device && size > simulator.capacity - simulator.memory.used(current_device))
      return cudaErrorMemoryAllocation;
    *pointer = reinterpret_cast<void*>(
        simulator.memory.allocate(size, kind, on_device ? current_device : any_device));
    return *pointer != nullptr ? cudaSuccess : cudaErrorMemoryAllocation;
  });
}

/// Where the simulator finds the bytes: device memory is checked, host memory is taken as given.
std::byte* bytes_at(Simulator& simulator, const void* pointer, size_t size, bool on_device) {
  if (on_device || simulator.memory.find(address_of(pointer)) != nullptr)
    return simulator.memory.resolve(address_of(pointer), size, any_device);
  return static_cast<std::byte*>(const_cast<void*>(pointer));
}

}  // namespace

extern "C" {

cudaError_t cudaMalloc(void** pointer, size_t size) { return allocate(pointer, size, Kind::device); }
cudaError_t cudaMallocAsync(void** pointer, size_t size, cudaStream_t) { return cudaMalloc(pointer, size); }
cudaError_t cudaMallocHost(void** pointer, size_t size) { return allocate(pointer, size, Kind::pinned); }
cudaError_t cudaHostAlloc(void** pointer, size_t size, unsigned) { return cudaMallocHost(pointer, size); }
cudaError_t cudaMallocManaged(void** pointer, size_t size, unsigned) { return cudaMallocHost(pointer, size); }

cudaError_t cudaHostRegister(void* pointer, size_t size, unsigned) {
  return api([&](Simulator& simulator) { simulator.memory.register_host(pointer, size); });
}

cudaError_t cudaFree(void* pointer) {
  return api([&](Simulator& simulator) {
    simulator.run_device();
    return pointer == nullptr || simulator.memory.release(address_of(pointer)) ? cudaSuccess
                                                                               : cudaErrorInvalidValue;
  });
}
cudaError_t cudaFreeHost(void* pointer) { return cudaFree(pointer); }
cudaError_t cudaHostUnregister(void* pointer) { return cudaFree(pointer); }

cudaError_t cudaFreeAsync(void* pointer, cudaStream_t stream) {
  return api([&](Simulator& simulator) {
    simulator.enqueue(simulator.stream(stream),
                      [&simulator, pointer] { simulator.memory.release(address_of(pointer)); });
  });
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  return api([&](Simulator& simulator) {
    *total = simulator.capacity;
    *free = simulator.capacity - simulator.memory.used(current_device);
  });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t size, cudaMemcpyKind kind,
                            cudaStream_t handle) {
  return api([&](Simulator& simulator) {
    if (size == 0) return;
    const bool to_device = kind == cudaMemcpyHostToDevice || kind == cudaMemcpyDeviceToDevice;
    const bool from_device = kind == cudaMemcpyDeviceToHost || kind == cudaMemcpyDeviceToDevice;
    std::byte* target = bytes_at(simulator, to, size, to_device);
    const std::byte* source = bytes_at(simulator, from, size, from_device);
    Stream& stream = simulator.stream(handle);
    // As with a real driver, pageable memory is read at once and written before the call returns.
    if (simulator.memory.find(address_of(from)) == nullptr) {
      simulator.enqueue(stream, [target, staged = std::vector(source, source + size)] {
        std::memcpy(target, staged.data(), staged.size());
      });
    } else {
      simulator.enqueue(stream, [=] { std::memmove(target, source, size); });
    }
    if (simulator.memory.find(address_of(to)) == nullptr) simulator.run_until(stream.end());
  });
}

cudaError_t cudaMemcpy(void* to, const void* from, size_t size, cudaMemcpyKind kind) {
  const cudaError_t status = cudaMemcpyAsync(to, from, size, kind, nullptr);
  return status != cudaSuccess ? status : cudaStreamSynchronize(nullptr);
}

cudaError_t cudaMemsetAsync(void* to, int value, size_t size, cudaStream_t stream) {
  return api([&](Simulator& simulator) {
    if (size == 0) return;
    std::byte* target = bytes_at(simulator, to, size, true);
    simulator.enqueue(simulator.stream(stream), [=] { std::memset(target, value, size); });
  });
}
cudaError_t cudaMemset(void* to, int value, size_t size) { return cudaMemsetAsync(to, value, size, nullptr); }

cudaError_t cudaGetSymbolAddress(void** pointer, const void* shadow) {
  return api([&](Simulator& simulator) {
    const Symbol& symbol = simulator.symbols.at(shadow);
    *pointer = reinterpret_cast<void*>(simulator.load(*symbol.image).variables.at(symbol.name));
  });
}

cudaError_t cudaMemcpyToSymbolAsync(const void* shadow, const void* from, size_t size, size_t offset,
                                    cudaMemcpyKind kind, cudaStream_t stream) {
  void* base = nullptr;
  const cudaError_t status = cudaGetSymbolAddress(&base, shadow);
  return status != cudaSuccess ? status
                               : cudaMemcpyAsync(static_cast<char*>(base) + offset, from, size, kind, stream);
}

cudaError_t cudaMemcpyToSymbol(const void* shadow, const void* from, size_t size, size_t offset,
                               cudaMemcpyKind kind) {
  const cudaError_t status = cudaMemcpyToSymbolAsync(shadow, from, size, offset, kind, nullptr);
  return status != cudaSuccess ? status : cudaStreamSynchronize(nullptr);
}

}  // extern "C"
