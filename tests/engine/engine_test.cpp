// The engine's promises about lanes, pauses and clocks. tests/physics checks the physics itself.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "host/engine/compile/catalogue.hpp"
#include "host/engine/cpu/backend.hpp"
#include "orbitsweep/errors.hpp"
#include "tests/engine/collector.hpp"

namespace orbitsweep {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// Fat planets that merge, fall in and escape at different times, under an effect of every kind.
std::string eventful_study(const std::string& integrator) {
  return R"({"units": {"G": 1, "c": 300}, "bodies": [
    {"name": "star", "m": 1, "radius": 0.2, "tau_mass": -1e3},
    {"name": "b", "m": 2e-3, "a": 1, "e": 0.1, "radius": 0.04, "tau_e": -300, "J2": 0.01, "R_eq": 0.04},
    {"name": "c", "m": 1e-3, "a": 1.1, "e": 0.1, "inc": 0.02, "radius": 0.04, "kappa": 1e-3, "tau_omega": 900},
    {"name": "dust", "a": 1.6, "inc": 0.1, "M": 2, "beta": 0.05}],
    "effects": [{"type": "modify_orbits_forces", "apply": "implicit_midpoint", "coordinates": "barycentric"},
      {"type": "modify_mass"}, {"type": "stochastic_forces"}, {"type": "gravitational_harmonics"},
      {"type": "radiation_forces"}, {"type": "modify_orbits_direct"}, {"type": "gr", "apply": "rk4"}],
    "integrator": )" +
         integrator + R"(, "t_end": 6, "outputs": {"count": 7},
    "stop": {"escape_distance": 2.6, "on_escape": "remove", "on_collision": "merge"},
    "sweep": {"random": {"c.M": {"uniform": [0.1, 0.8]}, "dust.e": {"uniform": [0.3, 0.95]},
      "dust.M": {"uniform": [-2, 2]}}, "samples": 14, "seed": 3}})";
}

class EveryIntegrator : public testing::TestWithParam<const char*> {};

INSTANTIATE_TEST_SUITE_P(Engine, EveryIntegrator,
                         testing::Values(R"({"type": "wh", "dt": 0.13, "corrector": 3, "kernel": "lazy"})",
                                         R"({"type": "leapfrog", "dt": 0.07})",
                                         R"({"type": "hybrid", "dt": 0.13})",
                                         R"({"type": "ias15", "epsilon": 1e-5})"),
                         [](const auto& info) { return std::to_string(info.index); });

TEST_P(EveryIntegrator, GivesTheSameBitsWhateverTheLanesThreadsAndPauses) {
  const std::string study = eventful_study(GetParam());
  Collector alone(study, true);
  alone.run({on_cpu("scalar")});
  std::size_t events = 0;
  for (const auto& yield : alone.yields()) {
    EXPECT_EQ(yield.outcome.status, Status::finished);
    EXPECT_EQ(yield.outcome.snapshots, 8);
    events += yield.outcome.events.size();
  }
  EXPECT_GT(events, 5);
  EXPECT_NEAR(alone.systems_done(), 14, 1e-9);

  std::vector<BackendOptions> backends = {on_cpu("auto", 2)};
  for (const std::string& isa : available_instruction_sets()) backends.push_back(on_cpu(isa));
  EXPECT_EQ(Collector(study, true).run({on_cpu()}).bits(), alone.bits());
  Collector paused(study, true);
  EXPECT_EQ(paused.run(backends, 5).bits(), alone.bits());
  EXPECT_GT(paused.pauses(), 3);
}

std::string two_planets(const std::string& rest) {
  return R"({"bodies": [{"m": 1}, {"m": 1e-4, "a": 1, "e": 0.05}, {"m": 1e-4, "a": 1.5, "M": 2}], )" + rest +
         "}";
}

TEST(Engine, AFinishedSystemCarriesOnToTheBitsOfOneRun) {
  for (const std::string integrator :
       {R"({"type": "wh", "dt": 0.13, "corrector": 5})", R"({"type": "ias15"})"}) {
    const std::string common = R"("outputs": {"times": [1, 4]}, "integrator": )" + integrator;
    const std::string longer = two_planets(common + R"(, "t_end": 9)");
    Collector extended(longer);
    extended.extend(Collector(two_planets(common + R"(, "t_end": 4)")).run({on_cpu()}));
    EXPECT_EQ(extended.run({on_cpu()}).bits(), Collector(longer).run({on_cpu()}).bits()) << integrator;
  }
}

TEST(Engine, AStateFromAnotherStudyIsRefused) {
  Collector other(two_planets(R"("integrator": {"type": "ias15"}, "t_end": 2)"));
  other.extend(
      Collector(two_planets(R"("integrator": {"type": "wh", "dt": 0.1}, "t_end": 1)")).run({on_cpu()}));
  EXPECT_THAT([&] { other.run({on_cpu()}); }, ThrowsMessage<std::runtime_error>(HasSubstr("another study")));
}

TEST(Engine, StepsAreCountedAndLimited) {
  const auto outcome = [](const std::string& rest) {
    return Collector(two_planets(R"("integrator": {"type": "wh", "dt": 0.1}, )" + rest))
        .run({on_cpu()})
        .outcome();
  };
  EXPECT_EQ(outcome(R"("t_end": 0.3)").steps, 3);
  EXPECT_EQ(outcome(R"("t_end": -0.31)").steps, 4);
  EXPECT_EQ(outcome(R"("t_start": 2460000.5, "t_end": 2460000.8)").steps, 3);
  EXPECT_EQ(outcome(R"("t_end": 0.3, "stop": {"max_steps": 3})").status, Status::finished);
  const Outcome limited = outcome(R"("t_end": 1, "outputs": {"count": 4}, "stop": {"max_steps": 7})");
  EXPECT_EQ(limited.status, Status::step_limit);
  EXPECT_EQ(limited.steps, 7);
  EXPECT_EQ(limited.t_stop, 7 * 0.1);
  EXPECT_EQ(limited.snapshots, 3);
}

TEST(Engine, TheStepCountGoesPastThirtyTwoBits) {
  const std::string lone = R"({"bodies": [{"m": 1}, {"a": 1}], "integrator": {"type": "wh", "dt": 0.125}, )";
  Collector early(lone + R"("t_end": 1})");
  early.run({on_cpu()});
  // The step count follows the state's 12 leading numbers, 2 for each body, the epoch and the earlier steps.
  double& steps = const_cast<double&>(early.yields()[0].state.at(18));  // NOLINT: four billion steps at once
  ASSERT_EQ(steps, 8);
  steps = 0x1p32;
  Collector late(lone + R"("t_end": 536870913, "outputs": {"times": [1]}})");
  late.extend(early);
  EXPECT_EQ(late.run({on_cpu()}).outcome().steps, (std::uint64_t{1} << 32U) + 8);
  EXPECT_NEAR(late.last().body(1).r.x, std::cos(2.0), 1e-14);
}

TEST(Engine, SnapshotsAfterAnEventAreDroppedEvenInsideTheStep) {
  Collector falling(R"({"bodies": [{"m": 1, "radius": 0.00465}, {"x": 1}], "t_end": 2,
    "integrator": {"type": "wh", "dt": 0.3}, "outputs": {"count": 200}})");
  const Outcome& outcome = falling.run({on_cpu()}, 7).outcome();
  EXPECT_EQ(outcome.status, Status::collision);
  EXPECT_NEAR(outcome.t_stop, 1.1105710, 1e-7);
  EXPECT_EQ(outcome.snapshots, 112);
  EXPECT_EQ(falling.yields()[0].rows.size(), 112 * outcome.last.size());
}

TEST(Engine, LanesStayFullWhenLifetimesDiffer) {
  Collector mixed(two_planets(R"("integrator": {"type": "wh", "dt": 0.2}, "t_end": 1,
    "sweep": {"random": {"t_end": {"loguniform": [5, 100]}}, "samples": 400})"));
  const RunCounts counts = mixed.run({on_cpu()}).counts();
  EXPECT_GT(static_cast<double>(counts.live_steps), 0.8 * static_cast<double>(counts.lane_steps));
}

TEST(Engine, Ias15CrossesAJumpInAForce) {
  Collector pushed(
      R"json({"bodies": [{"m": 1e-30}, {"x": 1}], "integrator": {"type": "ias15", "dt": 0.1}, "t_end": 3,
    "effects": [{"type": "formula", "ax": "0", "ay": "if(t > 1, 3, 1)", "az": "0"}]})json");
  EXPECT_EQ(pushed.run({on_cpu()}).outcome().status, Status::finished);
  EXPECT_NEAR(pushed.last().body(1).v.y, 7, 1e-12);
}

#ifdef ORBITSWEEP_HAS_EXAMPLE_EFFECT
TEST(Engine, TheExampleOfAUsersEffectDampsTheOrbit) {
  Collector dragged(
      R"({"bodies": [{"m": 1}, {"a": 1, "stopping_time": 200}], "effects": [{"type": "linear_drag"}],
    "integrator": {"type": "wh", "dt": 0.1}, "t_end": 10})");
  EXPECT_NEAR(dragged.run({on_cpu()}).last().angular_momentum().z, std::exp(-10.0 / 200), 1e-9);
}
#endif

}  // namespace
}  // namespace orbitsweep
