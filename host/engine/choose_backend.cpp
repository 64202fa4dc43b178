#include <fmt/core.h>

#include <stdexcept>

#include "host/engine/backend.hpp"
#include "host/engine/cpu_backend.hpp"
#include "orbitsweep/errors.hpp"

namespace orbitsweep {

BackendChoice choose_backend(const BackendOptions& options, const Plan& /*plan*/, std::uint64_t /*systems*/) {
  if (options.backend != "auto" && options.backend != "cpu" && options.backend != "cuda") {
    throw InputError(fmt::format(R"(--backend: "{}" is not one of auto, cpu and cuda)", options.backend));
  }
  const std::string reason = "this build has no CUDA";
  if (options.backend == "cuda") throw std::runtime_error("--backend cuda: " + reason);
  return {make_cpu_backend(options.isa, options.threads), options.backend == "auto" ? reason : ""};
}

std::vector<BackendOptions> available_backends() {
  std::vector<BackendOptions> backends;
  for (const std::string& isa : available_instruction_sets()) {
    BackendOptions& options = backends.emplace_back();
    options.backend = "cpu";
    options.isa = isa;
  }
  return backends;
}

}  // namespace orbitsweep
