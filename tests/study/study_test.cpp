// The study file: its text, units, settings, times, sweeps and limits.
#include <algorithm>

#include "tests/study/studies.hpp"

namespace orbitsweep::testing {
namespace {

using Numbers = std::vector<double>;

Numbers times_of(const Settings& settings) { return *plain_with(settings).system(0).times; }

Numbers swept(const Study& study, std::size_t path) {
  Numbers values;
  for (std::uint64_t system = 0; system < study.system_count(); ++system) {
    values.push_back(study.swept_values(system)[path]);
  }
  return values;
}

TEST(StudyText, ReadsTheSameHoweverItWasSaved) {
  const std::string clean = from_text(plain_study).json();
  const std::string commented = "// \"a title\n/* NaN */" + plain_study + " // caf\xE9";
  for (const std::string& text :
       {commented, "\xEF\xBB\xBF" + plain_study, replaced(commented, "\n", "\r\n"),
        replaced(commented, "\n", "\r"), "\xFF\xFE" + widened(plain_study, 2, false),
        "\xFE\xFF" + widened(plain_study, 2, true), widened(plain_study, 2, false),
        widened(plain_study, 4, true), replaced(plain_study, " ", "\u00A0"),
        "```json\n" + plain_study + "\n```\n", clean}) {
    EXPECT_EQ(from_text(text).json(), clean);
  }
  const std::string wide = widened(replaced(plain_study, "star", "@@@"), 2, false);
  EXPECT_EQ(
      from_text(replaced(wide, widened("@@@", 2, false), "\xB1\x03\x3C\xD8\x1E\xDF")).model().body_names[0],
      "\u03B1\U0001F31E");
}

TEST(StudyText, NamesTheCauseOfBadJson) {
  const auto with = [](const std::string& from, const std::string& to) {
    return replaced(plain_study, from, to);
  };
  const std::vector<std::pair<std::string, Settings>> cases = {
      {with("10\n", "10,\n"), {"s.json", "line 5, column 1", "comma follows the last item"}},
      {with("0.1},", "0.1}"), {"line 4", "comma is missing"}},
      {with("0.1", "0,1"), {"line 3", "decimal point"}},
      {with("\"wh\"", "'wh'"), {"straight double quotes"}},
      {with("\"wh\"", "\u201Cwh\u201D"), {"straight double quotes"}},
      {with("star", "\xE9toile"), {"line 2", "not UTF-8"}},
      {with("0.1", "1e999"), {"too large"}},
      {with("0.1", "NaN"), {"integrator.dt", "finite"}},
      {with("\"a\": 1", R"("a": 1, "a": 3)"), {"duplicate key \"a\" in bodies[1]"}},
      {with("\"t_end\"", R"("t_end": 1, "t_end")"), {"duplicate key \"t_end\""}},
      {plain_study.substr(0, 60), {"ends too soon"}},
      {plain_study + '\0' + "more", {"zero byte"}},
      {" \n", {"empty"}},
      {"[1]", {"must be an object"}},
      {"\x89HDF\r\n", {"NetCDF"}},
      {std::string(100000, '['), {"limit of 32 levels"}},
  };
  for (const auto& bad : cases) {
    EXPECT_TRUE(refuses([&] { from_text(bad.first); }, bad.second));
  }
  EXPECT_TRUE(refuses([] { Study::load("absent.json"); }, {"absent.json", "No such file"}));
  EXPECT_TRUE(refuses([] { Study::load("."); }, {"folder"}));
}

TEST(StudyKeys, AreCheckedWithTheNearestKnownOne) {
  expect_refusals({
      {{"b.ecc=0.1"}, {"unknown key \"ecc\" in bodies[1] (\"b\")", "did you mean \"e\""}},
      {{"b.mass=1"}, {"did you mean \"m\""}},
      {{"b.tua_a=1"}, {"did you mean \"tau_a\""}},
      {{"integrator.corector=3"}, {"in integrator", "\"corrector\""}},
      {{"stop.escape=3"}, {"in stop", "\"escape_distance\""}},
      {{"integrator.type=IAS15"}, {"integrator.type", "did you mean \"ias15\""}},
      {{R"(sweep.grid={"b.mass": [1]})"}, {"\"b.mass\" in sweep.grid", "did you mean \"b.m\""}},
      {{R"(sweep.grid={"dt": [1]})"}, {"did you mean \"integrator.dt\""}},
      {{R"(sweep.grid={"strar.m": [1]})"}, {"did you mean \"star.m\""}},
      {{R"(outputs.variables="a")"}, {"outputs.variables", "a list of names"}},
      {{R"(outputs.variables=["a", "ecc"])"}, {"outputs.variables[1]", "did you mean \"e\""}},
      {{"format=2"}, {"format is 2"}},
      {{"t_end=null"}, {"lacks the key \"t_end\""}},
      {{"integrator.dt=null"}, {"lacks the key \"dt\""}},
      {{"integrator.dt=0"}, {"integrator.dt is 0"}},
      {{"integrator.dt=1e-300"}, {"steps", "limit"}},
      {{"integrator.corrector=4"}, {"integrator.corrector is 4"}},
      {{"integrator.epsilon=1e-9"}, {"only ias15"}},
      {{"integrator.type=ias15", "integrator.epsilon=1e-20"}, {"integrator.epsilon is 1e-20"}},
      {{"integrator.type=leapfrog", "integrator.corrector=3"}, {"s.json: integrator.corrector"}},
      {{"integrator.type=split", R"(integrator.steps=[["keplr", 1]])"},
       {"steps[0][0]", "did you mean \"kepler\""}},
      {{"center=1"}, {"true or false"}},
      {{"b.a=[1]"}, {"b.a is [1]"}},
      {{R"(b.name="a\u001b")"}, {"control characters"}},
  });
  EXPECT_TRUE(refuses([] { from_text(replaced(plain_study, "t_end", "tend")); }, {"\"tend\"", "\"t_end\""}));
}

TEST(Units, GiveTheConstants) {
  const SystemSetup solar = plain_with({named_units}).system(0);
  EXPECT_NEAR(solar.G, 39.476926421176564, 3e-14);
  EXPECT_NEAR(solar.c, 63241.07708426628, 1e-10);
  const SystemSetup natural = plain_with({named_units, "units.time=yr2pi"}).system(0);
  EXPECT_EQ(natural.G, 1);
  EXPECT_NEAR(natural.c, 10065.32, 0.005);
  const SystemSetup metric = plain_with({R"(units={"length": "m", "time": "s", "mass": "kg"})"}).system(0);
  EXPECT_NEAR(metric.G, 6.6743e-11, 1e-25);
  EXPECT_EQ(metric.c, 299792458);
}

TEST(Units, ConvertQuantities) {
  const auto value = [](const std::string& path, const std::string& text) {
    return plain_with({named_units, "c.a=null", "c.x=9", "sweep.grid." + path + "=[\"" + text + "\"]"})
        .swept_values(0)[0];
  };
  EXPECT_EQ(value("b.a", "0.3 AU"), 0.3);
  EXPECT_EQ(value("b.inc", "180 deg"), 3.141592653589793);
  EXPECT_EQ(value("b.inc", "\u221290\u00B0"), -3.141592653589793 / 2);
  EXPECT_EQ(value("t_end", "1.5D-3 Myr"), 1500);
  EXPECT_DOUBLE_EQ(value("t_end", "730.5d"), 2);
  EXPECT_NEAR(1 / value("b.m", "1 mearth"), 332946.08, 0.01);
  EXPECT_NEAR(1 / value("b.m", "1 mjup"), 1047.5655, 1e-4);
  EXPECT_NEAR(value("b.radius", "1 rsun"), 0.00465047, 1e-8);
  EXPECT_NEAR(value("c.vy", "4.740470463533348 km/s"), 1, 1e-15);
  EXPECT_EQ(plain_with({named_units}).unit_label({.length = 1, .time = -1}), "au/yr");
  EXPECT_EQ(plain_with({named_units}).unit_label({.length = 2, .time = -2, .mass = 1}), "au^2 msun/yr^2");
  EXPECT_EQ(plain_with({}).unit_label({}), "1");
}

TEST(Units, AreCheckedAgainstTheDimension) {
  expect_refusals({{{"b.a=1 au"}, {"b.a", "needs named units"}},
                   {{named_units, "b.a=5 d"}, {"b.a is \"5 d\"", "unit of time", "length"}},
                   {{named_units, "b.m=5 meart"}, {"did you mean \"mearth\""}},
                   {{named_units, "b.e=5 deg"}, {"takes no unit"}},
                   {{named_units, "units.G=1"}, {"units.G", "follows from the named units"}},
                   {{named_units, "units.time=au"}, {"units.time", "not a unit of time"}},
                   {{named_units, "units.mass=null"}, {"lacks the key \"mass\""}},
                   {{"units.G=0"}, {"units.G is 0"}}});
}

TEST(Settings, ReachAnyKey) {
  const Study study =
      plain_with({"b.name=K2-137.b", "K2-137.b.m=2e-3", "bodies.2.radius=0.5", "stop.max_steps=1e3",
                  "sweep.samples=8", "sweep.random.c.M.uniform=[0, 1]", "sweep.random.c.M.uniform.1=0",
                  "stop.on_collision=merge", "on_escape=remove", "stop.escape_distance=9"});
  const SystemSetup setup = study.system(7);
  EXPECT_EQ(setup.bodies[1].m, 2e-3);
  EXPECT_EQ(setup.radii, Numbers({0, 0, 0.5}));
  EXPECT_EQ(setup.max_steps, 1000);
  EXPECT_EQ(swept(study, 0), Numbers(8, 0.0));
  const StopModel& stop = study.model().stop;
  EXPECT_TRUE(stop.merge && stop.remove && stop.collisions && stop.escape_distance && !stop.min_distance);
  EXPECT_EQ(study.with({"sweep.samples=3"}).system_count(), 3U);
  EXPECT_EQ(study.name(), "s");
  expect_refusals({{{"t_end"}, {"--set t_end", "PATH=VALUE"}},
                   {{"tend=1"}, {"did you mean \"t_end\""}},
                   {{"bodies.7.m=1"}, {"no item \"7\""}},
                   {{"t_end.x=1"}, {"has no part"}},
                   {{R"(sweep.table.values={"b.m": [0]})", "b.m=1"}, {"would change nothing"}}});
}

TEST(Settings, PinASweptPath) {
  const Study study = plain_with({R"(sweep.grid={"b.m": [0, 1], "b.e": [0, 0.1, 0.2]})", "b.m=0.5"});
  EXPECT_EQ(study.system_count(), 3U);
  EXPECT_EQ(study.system(0).bodies[1].m, 0.5);
  EXPECT_EQ(study.warnings().size(), 1U);
}

TEST(Outputs, FallWhereAsked) {
  EXPECT_EQ(times_of({}), Numbers({0, 10}));
  EXPECT_EQ(times_of({"outputs.count=4", "t_start=20"}), Numbers({20, 17.5, 15, 12.5, 10}));
  EXPECT_EQ(times_of({"outputs.count=5", "outputs.spacing=log"}), Numbers({0, 1e-3, 1e-2, 0.1, 1, 10}));
  EXPECT_EQ(times_of({"outputs.count=3", "outputs.spacing=log", "outputs.first=2", "t_start=2"}),
            Numbers({2, 4, 6, 10}));
  EXPECT_EQ(times_of({"outputs.times=[0, 1, 10]"}), Numbers({0, 1, 10}));
  EXPECT_EQ(times_of({"outputs.times=[-1, -2]", "t_end=-3"}), Numbers({0, -1, -2, -3}));
  expect_refusals(
      {{{"t_end=0"}, {"must differ"}},
       {{"outputs.times=[1, 11]"}, {"holds 11"}},
       {{"outputs.times=[1, 3, 2]"}, {"outputs.times[2]", "in order"}},
       {{"outputs.times=[1]", "outputs.count=2"}, {"either"}},
       {{"outputs.count=2.5"}, {"whole number"}},
       {{"outputs.count=1e12"}, {"limit of 10000000"}},
       {{"outputs.first=1"}, {"spacing"}},
       {{"t_start=1e15", "t_end=1.00000000000001e15", "outputs.count=1000"}, {"closer together"}}});
}

TEST(Outputs, RiseStrictlyAndEndExactly) {
  for (const char* spacing : {"outputs.spacing=linear", "outputs.spacing=log"}) {
    const Study study = plain_with(
        {spacing, "outputs.count=49", "sweep.samples=100",
         R"(sweep.random={"t_start": {"uniform": [-5, 0.1]}, "t_end": {"loguniform": [0.3, 1e9]}})"});
    EXPECT_FALSE(study.shares_times());
    for (std::uint64_t system = 0; system < study.system_count(); ++system) {
      const Numbers times = *study.system(system).times;
      ASSERT_EQ(times.size(), study.snapshot_count());
      ASSERT_EQ(Numbers({times.front(), times.back()}), study.swept_values(system));
      ASSERT_EQ(std::ranges::adjacent_find(times, std::greater_equal()), times.end());
    }
  }
}

TEST(Outputs, AreCutShortByASweptEnd) {
  const Study study = plain_with({"outputs.times=[1, 2, 3]", "sweep.grid.t_end=[2, 4]"});
  EXPECT_EQ(study.snapshot_count(), 5U);
  EXPECT_EQ(*study.system(0).times, Numbers({0, 1, 2}));
}

TEST(Sweep, CountsRowsThenGridThenSamples) {
  const Study study =
      plain_with({R"(sweep={"samples": 2, "grid": {"c.e": [0, 0.1], "b.e": {"linspace": [0.5, 0, 3]}},
                                            "table": {"values": {"b.m": [0, 1]}}})"});
  ASSERT_EQ(study.system_count(), 24U);
  EXPECT_EQ(study.swept_values(1), Numbers({0, 0, 0.5}));
  EXPECT_EQ(study.swept_values(2), Numbers({0, 0, 0.25}));
  EXPECT_EQ(study.swept_values(6), Numbers({0, 0.1, 0.5}));
  EXPECT_EQ(study.swept_values(23), Numbers({1, 0.1, 0}));
  EXPECT_EQ(study.model().massive, std::vector<bool>({true, true, true}));
  EXPECT_EQ(plain_with({}).model().massive, std::vector<bool>({true, false, true}));
  EXPECT_EQ(swept(plain_with({"sweep.grid.t_end.logspace=[-1e2, -1e6, 5]"}), 0),
            Numbers({-1e2, -1e3, -1e4, -1e5, -1e6}));
}

TEST(Sweep, VariesAnyNumber) {
  const SystemSetup setup = plain_with({R"(integrator={"type": "hybrid"})", "t_end=null", R"(sweep.grid={
      "integrator.dt": [2], "t_end": [3], "units.G": [4], "units.c": [5], "integrator.hill_radii": [6],
      "stop.hill_radii": [7], "stop.min_distance": [8], "stop.escape_distance": [9], "stop.max_steps": [10.5],
      "bodies.1.radius": [11]})"})
                                .system(0);
  EXPECT_EQ(Numbers({setup.dt, setup.times->back(), setup.G, setup.c, setup.switch_hill_radii,
                     setup.stop_hill_radii, setup.min_distance, setup.escape_distance, setup.max_steps,
                     setup.radii[1]}),
            Numbers({2, 3, 4, 5, 6, 7, 8, 9, 10, 11}));
  EXPECT_EQ(plain_with({"integrator.type=ias15", "sweep.grid.integrator.epsilon=[1e-7]"}).system(0).epsilon,
            1e-7);
}

TEST(Sweep, DrawsDependOnSeedSystemAndPathAlone) {
  const std::string draw = "sweep.random.b.M.uniform=[0, 1]";
  const Numbers alone = swept(plain_with({draw, "sweep.samples=4", "sweep.seed=7"}), 0);
  const Study among = plain_with({"sweep.random.c.M.uniform=[0, 1]", draw, "sweep.samples=2", "sweep.seed=7",
                                  "sweep.grid.b.e=[0, 0.1]"});
  EXPECT_EQ(swept(among, 2), alone);
  EXPECT_NE(swept(among, 1), alone);
  EXPECT_NE(swept(plain_with({draw, "sweep.samples=4", "sweep.seed=8"}), 0), alone);
  // Published studies rely on their draws staying the same in every release.
  EXPECT_EQ(alone[3], 0.8540347445272626);
}

TEST(Sweep, DrawsHaveTheirDistributions) {
  const Study study = plain_with({"sweep.samples=4000", R"(sweep.random={"star.x": {"uniform": [1, 3]},
      "star.y": {"loguniform": [-1, -2.718281828459045]}, "star.z": {"normal": [5, 2]}, "star.vx": {"rayleigh": 3}})"});
  const Numbers means = {2, -1.718282, 5, 3.759942};
  const Numbers deviations = {0.577350, 0.491971, 2, 1.965409};
  for (std::size_t path = 0; path < means.size(); ++path) {
    double offset = 0;
    double variance = 0;
    for (const double value : swept(study, path)) {
      offset += (value - means[path]) / deviations[path] / 4000;
      variance += std::pow((value - means[path]) / deviations[path], 2) / 4000;
    }
    EXPECT_NEAR(offset, 0, 4 / std::sqrt(4000.0)) << path;
    EXPECT_NEAR(variance, 1, 4 * std::sqrt(2.3 / 4000)) << path;
  }
}

TEST(Sweep, RefusesWhatItCannotDo) {
  expect_refusals({
      {{"sweep.grid.b.e=[]"}, {"sweep.grid.b.e", "a list of values"}},
      {{"sweep.grid.b.e.linspace=[0, 1]"}, {"[first, last, n]"}},
      {{"sweep.grid.b.m.logspace=[-3, 1, 5]"}, {"not exponents"}},
      {{"sweep.grid.b.e.linspace=[0, 0.5, 1e30]"}, {"1e+30", "limit of 100000000"}},
      {{"sweep.grid.b.e.linspace=[0, 0.5, 1e8]", "sweep.grid.c.e.linspace=[0, 0.5, 1e8]",
        "sweep.samples=1e8"},
       {"1e+24 systems", "limit"}},
      {{R"(sweep.random={"b.e": {"gauss": [0, 1]}})"}, {"unknown key \"gauss\""}},
      {{"sweep.random.b.M.normal=[0, -1]"}, {"sigma"}},
      {{"sweep.random.b.m.normal=[0, 1]", "sweep.samples=50"}, {"system ", "b.m is -"}},
      {{"sweep.grid.b.e=[0]", "sweep.random.b.e.rayleigh=0.1"}, {"swept twice"}},
      {{"sweep.grid.integrator.corrector=[3, 5]"}, {"cannot be swept"}},
      {{"sweep.seed=-1"}, {"sweep.seed is -1"}},
      {{R"(sweep.table.values={"b.m": [0, 1], "b.e": [0]})"}, {"one for each row"}},
  });
}

}  // namespace
}  // namespace orbitsweep::testing
