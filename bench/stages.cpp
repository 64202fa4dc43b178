// Google Benchmark timings of a step's stages, on full SIMD packs. An item is one system.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <map>
#include <string>
#include <utility>

#include "bench/started_system.hpp"
#include "host/engine/compile/catalogue.hpp"
#include "kernels/cpu/pack.hpp"
#include "kernels/cpu/pack_random.hpp"
#include "kernels/forces/operators.hpp"
#include "kernels/integrators/drifts.hpp"

namespace orbitsweep::bench {
namespace {

/// As wide as the kernels of kernels/CMakeLists.txt.
using Real = kernels::simd::Pack<sizeof(kernels::simd::Vector) == 32 ? 2 : 4>;

/// The JSON members that switch an effect on.
struct Keys {
  std::string star{};
  std::string planets{};
  std::string effect{};
};

const std::map<std::string_view, Keys>& effect_keys() {
  static const std::map<std::string_view, Keys> keys = {
      {"modify_orbits_forces", {.planets = R"(, "tau_a": -1e12, "tau_e": -1e12)"}},
      {"gr_potential", {}},
      {"gr", {}},
      {"gr_full", {}},
      {"radiation_forces", {.planets = R"(, "beta": 0.01)"}},
      {"gravitational_harmonics", {.star = R"(, "J2": 1e-3, "J4": 1e-5, "R_eq": 0.1)"}},
      {"central_force", {.star = R"(, "Acentral": 1e-6, "gammacentral": -2.5)"}},
      {"tides_constant_time_lag", {.star = R"(, "radius": 0.01, "tctl_k2": 0.03, "tctl_tau": 1e-4)"}},
      {"type_I_migration", {.effect = R"(, "tIm_surface_density_1": 1e-6, "tIm_surface_density_exponent": 1,
                       "tIm_scale_height_1": 0.05, "tIm_flaring_index": 0.25)"}},
      {"exponential_migration", {.planets = R"(, "em_tau_a": 1e4, "em_aini": 1, "em_afin": 1.1)"}},
      {"stochastic_forces", {.planets = R"(, "kappa": 1e-6)"}},
      {"modify_mass", {.star = R"(, "tau_mass": -1e12)"}},
      {"modify_orbits_direct", {.planets = R"(, "tau_a": -1e12, "tau_e": -1e12)"}},
      {"formula", {.effect = R"(, "parameters": {"k": 1e-9}, "ax": "-k*vx", "ay": "-k*vy", "az": "-k*vz")"}}};
  return keys;
}

Study study_with(std::int64_t planets, double e, double dt, std::string_view effect = "") {
  const Keys keys = effect_keys().contains(effect) ? effect_keys().at(effect) : Keys();
  std::string bodies = fmt::format(R"({{"m": 1{}}})", keys.star);
  for (int i = 0; i < planets; ++i) {
    bodies += fmt::format(R"(, {{"m": 1e-6, "a": {}, "e": {}, "inc": 0.01, "M": {}{}}})", 1 + 0.4 * i, e,
                          i % 6, keys.planets);
  }
  const std::string effects = effect.empty() ? "" : fmt::format(R"({{"type": "{}"{}}})", effect, keys.effect);
  return Study::parse(fmt::format(R"({{"units": {{"G": 1, "c": 1e4}}, "bodies": [{}], "effects": [{}],
                                       "integrator": {{"type": "wh", "dt": {}}}, "t_end": 100}})",
                                  bodies, effects, dt),
                      "the benchmark", ".");
}

template <class Stage>
void time_stage(benchmark::State& state, const Study& study, Stage stage) {
  StartedSystem<Real> started(study);
  for ([[maybe_unused]] auto iteration : state) {
    stage(started.system);
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(state.iterations() * kernels::lane_count<Real>);
}

/// An item is one planet.
void kepler(benchmark::State& state, double e, double dt) {
  constexpr int planets = 4;
  time_stage(state, study_with(planets, e, dt), [](auto& s) { kepler_drift(s, s.constants().dt); });
  state.SetItemsProcessed(state.iterations() * kernels::lane_count<Real> * planets);
}
BENCHMARK_CAPTURE(kepler, short_step, 0.05, 0.15);
BENCHMARK_CAPTURE(kepler, long_eccentric_step, 0.9, 2.0);

void pair_forces(benchmark::State& state) {
  time_stage(state, study_with(state.range(0), 0.05, 0.15), [](auto& s) { find_gravity(s, 0); });
}
BENCHMARK(pair_forces)->ArgName("planets")->Arg(2)->Arg(8)->Arg(32);

/// One evaluation on two planets, with the changes of coordinates that it needs.
void effect(benchmark::State& state, const kernels::EffectDescription& description) {
  time_stage(state, study_with(2, 0.05, 0.15, description.type), [&](auto& s) {
    if (description.kind == kernels::EffectKind::state_operator) return state_step(s, 0, s.constants().dt);
    prepare_positions(s, s.program.effects[0].alone);
    evaluate_alone(s, s.program.effects[0].alone);
    if (description.random) stir_noise(s, s.constants().dt);
  });
}

/// An item is one lane's FMA. Twelve independent chains fill the pipes of any present core.
void fma_peak(benchmark::State& state) {
  namespace hn = kernels::simd::hn;
  constexpr int rounds = 4096;
  constexpr int chains = 12;
  const kernels::simd::Tag tag;
  double seed = 0.5;
  for ([[maybe_unused]] auto iteration : state) {
    benchmark::DoNotOptimize(seed);
    const auto factor = hn::Set(tag, seed);
    const auto run = [&](auto... sums) {
      for (int round = 0; round < rounds; ++round) ((sums = hn::MulAdd(sums, factor, factor)), ...);
      return hn::GetLane((sums + ...));
    };
    const auto from = [&]<int... k>(std::integer_sequence<int, k...>) {
      return run(hn::Set(tag, seed + k)...);
    };
    benchmark::DoNotOptimize(from(std::make_integer_sequence<int, chains>()));
  }
  state.SetItemsProcessed(state.iterations() * rounds * chains * static_cast<std::int64_t>(hn::Lanes(tag)));
}
BENCHMARK(fma_peak);

}  // namespace
}  // namespace orbitsweep::bench

int main(int count, char** arguments) {
  for (const auto& description : orbitsweep::effect_catalogue()) {
    // `python -m bench forces` times the others.
    if (!orbitsweep::bench::effect_keys().contains(description.type)) continue;
    const std::string name = fmt::format("effect/{}", description.type);
    benchmark::RegisterBenchmark(name.c_str(), orbitsweep::bench::effect, description);
  }
  benchmark::Initialize(&count, arguments);
  benchmark::RunSpecifiedBenchmarks();
}
