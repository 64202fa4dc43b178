// The CPU's ways of filling its lanes give the bits of one system run alone.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <string>

#include "host/engine/cpu/backend.hpp"
#include "kernels/program.hpp"
#include "tests/engine/collector.hpp"

namespace orbitsweep {
namespace {

void expect_scalar_bits(const std::string& study) {
  const std::vector<std::uint64_t> alone = Collector(study).run({on_cpu("scalar")}).bits();
  for (const std::string& isa : available_instruction_sets()) {
    EXPECT_EQ(Collector(study).run({on_cpu(isa)}).bits(), alone) << isa;
    EXPECT_EQ(Collector(study).run({on_cpu(isa)}, 40).bits(), alone) << isa;
  }
}

struct SmallStudy {
  const char* planets;
  const char* more;
};

/// The systems end at different times, and some take steps that are too long for the fast Kepler solver.
std::string text_of(const SmallStudy& study) {
  return fmt::format(R"({{"units": {{"G": 1, "c": 300}}, "bodies": [{{"name": "star", "m": 1}}, {}], {}
    "integrator": {{"type": "wh", "dt": 0.2}}, "t_end": 70, "outputs": {{"count": 3}},
    "sweep": {{"random": {{"b.e": {{"loguniform": [0.01, 0.6]}}, "b.M": {{"uniform": [0, 6]}},
      "t_end": {{"uniform": [55, 70]}}}}, "samples": 37}}}})",
                     study.planets, study.more);
}

constexpr const char* one = R"({"name": "b", "m": 1e-3, "a": 1})";
constexpr const char* damped =
    R"({"name": "b", "m": 1e-4, "a": 1, "tau_a": -200, "tau_e": -50}, {"m": 1e-4, "a": 1.6},
  {"a": 2.4, "inc": 0.1, "tau_inc": -40})";
constexpr const char* close =
    R"({"name": "b", "m": 3e-3, "a": 1, "radius": 0.03}, {"m": 1e-3, "a": 1.3, "inc": 0.01, "radius": 0.03},
  {"m": 1e-3, "a": 1.7, "M": 2})";
constexpr const char* with_dust = R"({"name": "b", "m": 3e-3, "a": 1}, {"a": 1.3, "inc": 0.01}, {"a": 0.8})";

class Batched : public testing::TestWithParam<SmallStudy> {};

INSTANTIATE_TEST_SUITE_P(
    CpuLanes, Batched,
    testing::Values(
        SmallStudy{one, ""}, SmallStudy{one, R"("effects": [{"type": "gr_potential"}],)"},
        SmallStudy{R"({"name": "b", "m": 1e-3, "a": 1}, {"m": 1e-3, "a": 1.4})", ""},
        SmallStudy{R"({"name": "b", "m": 1e-3, "a": 1}, {"a": 1.4})", R"("stop": {"min_distance": 0.2},)"},
        SmallStudy{damped, R"("effects": [{"type": "modify_orbits_forces", "apply": "kick"}],)"},
        SmallStudy{
            damped,
            R"("effects": [{"type": "modify_orbits_forces", "apply": "kick"}, {"type": "gr_potential"}],)"},
        SmallStudy{damped,
                   R"("effects": [{"type": "modify_orbits_forces", "ide_position": 0.9, "ide_width": 0.1}],
          "stop": {"hill_radii": 3},)"},
        SmallStudy{
            damped,
            R"("effects": [{"type": "modify_orbits_forces", "apply": "rk4"}, {"type": "gr_potential"}],)"},
        SmallStudy{close, R"("stop": {"on_collision": "merge", "escape_distance": 2.2},)"},
        SmallStudy{with_dust, R"("stop": {"hill_radii": 1, "hill_from": "distance"},)"}),
    [](const auto& info) { return std::to_string(info.index); });

TEST_P(Batched, GivesTheBitsOfALoneSystem) {
  const std::string study = text_of(GetParam());
  ASSERT_TRUE(Collector(study).plan().program().batched);
  expect_scalar_bits(study);
}

std::string scattering(int samples) {
  return fmt::format(
      R"({{"bodies": [{{"m": 1}}, {{"m": 1e-3, "a": 1}}, {{"name": "c", "m": 1e-3, "a": 1.27}}],
    "integrator": {{"type": "hybrid", "dt": 0.15}}, "t_end": 30, "outputs": {{"count": 2}},
    "stop": {{"escape_distance": 1.55}},
    "sweep": {{"random": {{"c.M": {{"uniform": [0, 6.283]}}}}, "samples": {}}}}})",
      samples);
}

TEST(CpuLanes, RegroupedSystemsGiveTheBitsOfALoneSystem) { expect_scalar_bits(scattering(40)); }

TEST(CpuLanes, FewLanesWaitForAnEncounter) {
  const RunCounts counts = Collector(scattering(400)).run({on_cpu("auto")}).counts();
  EXPECT_GT(static_cast<double>(counts.live_steps), 0.8 * static_cast<double>(counts.lane_steps));
}

}  // namespace
}  // namespace orbitsweep
