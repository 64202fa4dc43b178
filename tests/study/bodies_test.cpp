// Elements, and the bodies that a study places with them.
#include <random>

#include "host/study/osculating.hpp"
#include "tests/study/studies.hpp"

namespace orbitsweep::testing {
namespace {

using kernels::Conic;
using kernels::OrbitState;
using kernels::pi;

constexpr double mu = 1.7;

double difference(const OrbitState& found, const OrbitState& right) {
  return norm(found.r - right.r) / norm(right.r) + norm(found.v - right.v) / norm(right.v);
}

OrbitState state_of(const Elements& elements) {
  const Conic conic = {elements.a * (1 - elements.e), elements.e, elements.inc, elements.Omega,
                       elements.omega};
  return kernels::state_at_mean_anomaly(mu, conic, elements.M);
}

/// Of body b about the star, with G = 1.
OrbitState placed(Settings settings) {
  settings.insert(settings.begin(), {"center=false", "bodies.2=null"});
  const BodyState body = plain_with(settings).system(0).bodies[1];
  return {body.r, body.v};
}

TEST(Elements, SurviveARoundTripWhereAnglesAreUndefined) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> angle(-pi, pi);
  for (const double e : {0.0, 1e-16, 1e-8, 0.1, 0.499, 0.501, 0.9, 1.2, 30.0}) {
    for (const double inc : {0.0, 1e-12, 0.4, pi / 2 - 1e-9, pi / 2, pi / 2 + 1e-9, pi - 1e-12, pi}) {
      for (int trial = 0; trial < 40; ++trial) {
        const Conic conic = {1.3, e, inc, angle(random), angle(random)};
        const OrbitState state =
            kernels::state_at_true_anomaly(mu, conic, angle(random) * (e > 1 ? 0.45 : 1));
        ASSERT_LT(difference(state_of(kernels::to_elements(mu, state)), state), 1e-13) << e << " " << inc;
      }
    }
  }
}

TEST(Elements, ComeBackAsGivenWithNoJumpAtARightAngle) {
  for (const double inc : {0.3, pi / 2 - 1e-9, pi / 2, pi / 2 + 1e-9, 3.0}) {
    const Elements found = kernels::to_elements(mu, state_of({2, 0.3, inc, 4, 5, 6}));
    EXPECT_NEAR(found.a, 2, 1e-14);
    EXPECT_NEAR(found.e, 0.3, 1e-14);
    EXPECT_NEAR(found.inc, inc, 1e-14);
    EXPECT_NEAR(found.Omega, 4, 1e-14);
    EXPECT_NEAR(found.omega, 5, 1e-14);
    EXPECT_NEAR(found.M, 6, 1e-14);
  }
}

TEST(Elements, PutUndefinedAnglesAtZero) {
  const Elements circle = kernels::to_elements(1, {{0, 1, 0}, {-1, 0, 0}});
  EXPECT_EQ(circle.Omega, 0);
  EXPECT_EQ(circle.omega, 0);
  EXPECT_DOUBLE_EQ(circle.M, pi / 2);
  const Elements fall = kernels::to_elements(1, {{1, 0, 0}, {0, 0, 0}});
  EXPECT_EQ(fall.a, 0.5);
  EXPECT_EQ(fall.e, 1);
  EXPECT_EQ(fall.inc, 0);
  EXPECT_DOUBLE_EQ(fall.M, pi);
}

TEST(Elements, SolveKeplersEquationOnEveryConic) {
  std::mt19937_64 random(2);
  std::uniform_real_distribution<double> share(-1, 1);
  for (const double e : {0.0, 0.3, 0.79, 0.81, 0.999, 1 - 1e-12, 1.0, 1 + 1e-12, 1.001, 2.0, 1e3}) {
    for (int trial = 0; trial < 300; ++trial) {
      const double f = 0.95 * std::pow(share(random), 3) * (e > 1 ? std::acos(-1 / e) : pi);
      const Conic conic = {0.7, e, 0, 0, 0};
      const double r = 0.7 * (1 + e) / (1 + e * std::cos(f));
      const double speed = std::sqrt(mu / (0.7 * (1 + e)));
      const OrbitState right = {{r * std::cos(f), r * std::sin(f), 0},
                                {-speed * std::sin(f), speed * (e + std::cos(f)), 0}};
      ASSERT_LT(difference(kernels::state_at_mean_anomaly(mu, conic, kernels::mean_anomaly_at(e, f)), right),
                1e-13)
          << e << " " << f;
    }
  }
}

TEST(Osculating, RefersToTheChosenCentreAndPassesOverAbsentBodies) {
  for (const ElementFrame frame : {ElementFrame::jacobi, ElementFrame::heliocentric}) {
    const Study study =
        plain_with({frame == ElementFrame::jacobi ? "elements=jacobi" : "elements=heliocentric", "b.m=0.1",
                    "c.e=0.2", "c.M=1"});
    std::vector<BodyState> bodies = study.system(0).bodies;
    const double none = kernels::not_a_number;
    bodies.insert(bodies.begin() + 1, {none, {none, none, none}, {none, none, none}});
    std::vector<Elements> elements(bodies.size());
    osculating_elements(bodies, 1, frame, elements);
    EXPECT_TRUE(std::isnan(elements[0].a) && std::isnan(elements[1].a) && std::isnan(elements[1].inc));
    EXPECT_NEAR(elements[3].a, 2, 1e-14);
    EXPECT_NEAR(elements[3].e, 0.2, 1e-14);
    EXPECT_NEAR(elements[3].M, 1, 1e-14);
  }
}

TEST(Bodies, OrbitTheCentreOfMassOfThoseBeforeThem) {
  const BodyState jacobi = plain_with({"center=false", "b.m=1"}).system(0).bodies[2];
  EXPECT_DOUBLE_EQ(jacobi.r.x, 2.5);
  EXPECT_DOUBLE_EQ(jacobi.v.y, std::sqrt(2.0) / 2 + std::sqrt(2.001 / 2));
  const BodyState direct = plain_with({"center=false", "b.m=1", "elements=heliocentric"}).system(0).bodies[2];
  EXPECT_DOUBLE_EQ(direct.r.x, 2);
  EXPECT_DOUBLE_EQ(direct.v.y, std::sqrt(1.001 / 2));
}

TEST(Bodies, MoveToTheirCentreOfMass) {
  Vector moment = {};
  Vector momentum = {};
  for (const BodyState& body :
       plain_with({"b.m=0.3", "star.x=5", "star.vz=2", "c.inc=1", "c.M=2"}).system(0).bodies) {
    moment += body.m * body.r;
    momentum += body.m * body.v;
  }
  EXPECT_LT(norm(moment) + norm(momentum), 4e-15);
}

TEST(Bodies, TakeEverySpellingOfOneOrbit) {
  const OrbitState right = kernels::state_at_mean_anomaly(1, {2, 0.5, 2.5, 1, 0.5}, 0.25);
  const Settings base = {"b.a=4", "b.e=0.5", "b.inc=2.5", "b.Omega=1", "b.omega=0.5", "b.M=0.25"};
  for (const Settings& change : std::vector<Settings>{
           {"b.a=null", "b.P=50.26548245743669"},
           {"b.a=null", "b.q=2"},
           {"b.omega=null", "b.pomega=1.5"},
           {"b.M=null", "b.l=1.75"},
           {"b.M=null", "b.l=1.75", "b.omega=null", "b.pomega=1.5"},
           {"b.M=null", "b.T=-2"},
           {"b.M=null", "b.T=3", "t_start=5"},
           {"b.M=-6.033185307179586"},
           {"b.e=null", "b.omega=null", "b.ecosw=0.4387912809451864", "b.esinw=0.2397127693021015"},
           {"b.inc=143.2394487827058 deg"}}) {
    Settings settings = base;
    settings.insert(settings.end(), change.begin(), change.end());
    EXPECT_LT(difference(placed(settings), right), 1e-14) << change.back();
  }
}

TEST(Bodies, TransitAQuarterTurnFromTheNode) {
  for (const char* e : {"b.e=0", "b.e=0.6", "b.e=1", "b.e=2"}) {
    const OrbitState state = placed({"b.a=null", "b.q=1", e, "b.omega=0.7", "b.t_transit=3", "t_start=3"});
    EXPECT_NEAR(std::atan2(state.r.y, state.r.x), pi / 2, 1e-14) << e;
  }
  EXPECT_NEAR(placed({"b.t_transit=1.5707963267948966"}).r.x, 1, 1e-15);
}

TEST(Bodies, FollowBarkersEquationOnAParabola) {
  // tan(f/2) = 1 is reached 4 sqrt(2) / 3 after the pericentre.
  const OrbitState state = placed({"b.a=null", "b.q=1", "b.e=1", "b.T=-1.8856180831641267"});
  EXPECT_LT(difference(state, {{0, 2, 0}, {-std::sqrt(0.5), std::sqrt(0.5), 0}}), 1e-15);
}

TEST(Bodies, WithImpossibleOrbitsAreRefusedByName) {
  expect_refusals({
      {{"b.e=1"}, {"s.json", "body \"b\"", "e = 1", "give q"}},
      {{"b.e=1.5"}, {"\"b\"", "a = 1 and e = 1.5", "negative a"}},
      {{"b.a=-1"}, {"a = -1 and e = 0"}},
      {{"b.a=0"}, {"b.a is 0"}},
      {{"b.e=-0.1"}, {"b.e is -0.1", "0 or more"}},
      {{"b.a=null", "b.P=1", "b.e=2"}, {"has a period"}},
      {{"b.a=-1", "b.e=2", "b.f=2.2"}, {"f = 2.2", "asymptote", "2.0944"}},
      {{"b.a=-1", "b.e=2", "b.omega=4.7", "b.t_transit=0"}, {"never reaches"}},
      {{"b.a=1e308", "b.e=0.9", "b.M=3"}, {"no finite position"}},
      {{"b.P=1"}, {"b.a and b.P"}},
      {{"b.M=1", "b.l=1"}, {"b.M and b.l"}},
      {{"b.omega=1", "b.pomega=1"}, {"b.omega and b.pomega"}},
      {{"b.esinw=0.1", "b.omega=1"}, {"b.esinw and b.omega"}},
      {{"b.x=1"}, {"b.x and b.a"}},
      {{"b.M=1", R"(sweep.grid={"b.f": [1]})"}, {"b.f and b.M"}},
      {{"b.a=null", "b.e=0.1"}, {"no size"}},
      {{"star.a=1"}, {"star.a", "primary"}},
      {{"star.m=null"}, {"\"star\"", "must have a mass"}},
      {{"b.m=-1"}, {"b.m is -1"}},
      {{"b.a=null"}, {"\"star\" and \"b\" are in the same place"}},
      {{"c.a=1", "c.m=0", "c.M=360 deg"}, {"\"b\" and \"c\" are in the same place"}},
      {{"c.name=b"}, {"bodies[2]", "earlier body"}},
      {{"c.name=stop"}, {"another name"}},
      {{R"(bodies=[{"m": 1}])"}, {"from 2 bodies"}},
      {{R"(sweep.grid={"b.e": [0, 0.5, 1.25]})"}, {"system 2", "e = 1.25"}},
      {{R"(sweep.table.values={"b.m": [0, NaN]})"}, {"system 1", "row 2", "b.m is nan"}},
  });
}

TEST(Bodies, WithoutMassMayStartTogetherIfAnEffectTellsThemApart) {
  const Settings grains = {named_units, R"(effects=[{"type": "radiation_forces"}])", "c.a=1", "c.m=0",
                           "b.beta=0.1"};
  const SystemSetup setup = plain_with(grains).system(0);
  EXPECT_EQ(setup.bodies[1].r.x, setup.bodies[2].r.x);
  expect_refusals({{{"c.beta=0.1"}, {"same place"}}, {{"c.m=1e-9"}, {"same place"}}}, grains);
}

TEST(Bodies, DrawOneWarningForDegreesGivenAsRadians) {
  const Study study = plain_with({R"(sweep.grid={"b.inc": [1, 89, 90], "c.omega": [0, 45]})"});
  ASSERT_EQ(study.warnings().size(), 1U);
  EXPECT_NE(study.warnings()[0].find("5 of 6 systems"), std::string::npos) << study.warnings()[0];
  EXPECT_NE(plain_with({"b.inc=89"}).warnings().at(0).find("\"89 deg\""), std::string::npos);
  EXPECT_TRUE(plain_with({"b.inc=3.141592653589793", "b.M=6.3", "c.omega=900 deg"}).warnings().empty());
  EXPECT_TRUE(plain_with({"b.a=-1", "b.e=2", "b.M=-50"}).warnings().empty());
}

}  // namespace
}  // namespace orbitsweep::testing
