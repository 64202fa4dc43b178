// The kernels' own mathematics, against the C library in extended precision.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>

#include "host/engine/compile/radau_tables.hpp"
#include "kernels/effects/disc.hpp"
#include "kernels/math/random.hpp"
#include "kernels/orbits/kepler.hpp"

namespace orbitsweep {
namespace {

namespace k = kernels;
using Vec = k::Vec3<double>;
using Phase = k::Phase<double>;
constexpr double epsilon = 0x1p-52;

class Numerics : public testing::Test {
 protected:
  double uniform(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }
  double of_any_size(double decades) { return std::pow(10.0, uniform(-decades, decades)); }
  double of_any_sign(double size) { return uniform(-1, 1) < 0 ? -size : size; }
  Vec direction() {
    const Vec vector = {uniform(-1, 1), uniform(-1, 1), uniform(-1, 1)};
    return 1 / norm(vector) * vector;
  }

  /// The worst error over many arguments, in units of epsilon times the true value.
  static double worst_error(const std::function<double()>& draw, const std::function<double(double)>& ours,
                            const std::function<long double(long double)>& truth) {
    double worst = 0;
    for (int i = 0; i < 20000; ++i) {
      const double x = draw();
      const auto error = static_cast<double>(std::abs(ours(x) / truth(x) - 1)) / epsilon;
      if (!(error <= worst)) worst = std::isnan(error) ? k::infinity : error;
    }
    return worst;
  }

 private:
  std::mt19937_64 random_{7};  // NOLINT(cert-msc32-c, cert-msc51-cpp)
};

TEST_F(Numerics, ElementaryFunctionsAreGoodToTheLastPlaces) {
  const auto wide = [&] { return of_any_size(300); };
  const auto moderate = [&] { return of_any_sign(of_any_size(8) * 1e-6); };
  EXPECT_LT(worst_error([&] { return uniform(-700, 700); }, k::exp<double>, expl), 1);
  EXPECT_LT(worst_error(moderate, k::expm1<double>, expm1l), 3);
  EXPECT_LT(worst_error(wide, k::log<double>, logl), 1);
  EXPECT_LT(worst_error([&] { return uniform(0.5, 2); }, k::log<double>, logl), 1.5);
  EXPECT_LT(worst_error([&] { return of_any_sign(wide()); }, k::cbrt<double>, cbrtl), 1);
  EXPECT_LT(worst_error(moderate, [](double x) { return k::tanh(x); }, tanhl), 4);
  EXPECT_LT(worst_error(moderate, [](double x) { return k::sinh(x); }, sinhl), 4);
  EXPECT_LT(worst_error(moderate, [](double x) { return k::asinh(x); }, asinhl), 4);
  const auto angle = [&] { return of_any_sign(of_any_size(9)); };
  EXPECT_LT(worst_error(angle, [](double x) { return k::sincos(x).sin; }, sinl), 2);
  EXPECT_LT(worst_error(angle, [](double x) { return k::sincos(x).cos; }, cosl), 2);
  for (const double x : {-1.0, 1.0}) {
    EXPECT_LT(
        worst_error([&] { return of_any_sign(of_any_size(3)); }, [x](double y) { return k::atan2(y, x); },
                    [x](long double y) { return atan2l(y, x); }),
        2);
  }
}

TEST_F(Numerics, ElementaryFunctionsKnowTheirEdges) {
  EXPECT_EQ(k::exp(0.0), 1);
  EXPECT_EQ(k::exp(-k::infinity), 0);
  EXPECT_EQ(k::exp(710.0), k::infinity);
  EXPECT_EQ(k::expm1(-k::infinity), -1);
  EXPECT_EQ(k::log(0.0), -k::infinity);
  EXPECT_EQ(k::log(k::infinity), k::infinity);
  EXPECT_DOUBLE_EQ(k::log(5e-324), -744.4400719213812);
  EXPECT_TRUE(std::isnan(k::log(-1.0)));
  EXPECT_TRUE(std::isnan(k::exp(k::not_a_number)));
  EXPECT_TRUE(std::isnan(k::pow(-2.0, 0.5)));
  EXPECT_DOUBLE_EQ(k::pow(-2.0, 3.0), -8);
  EXPECT_EQ(k::pow(0.0, 1.5), 0);
  EXPECT_EQ(k::pow(0.0, 0.0), 1);
  EXPECT_EQ(k::atan2(0.0, 0.0), 0);
  EXPECT_EQ(k::atan2(0.0, -1.0), k::pi);
}

TEST_F(Numerics, PhiloxGivesItsPublishedAnswer) {
  // Philox4x32-10 of zeros is 6627e8d5 e169c58d bc57ac4c 9b00dbd8.
  const auto draws = k::uniform_draws(0, 0, 0);
  EXPECT_EQ(draws.first, (0x6627e8d5e169c + 0.5) * 0x1p-52);
  EXPECT_EQ(draws.second, (0xbc57ac4c9b00d + 0.5) * 0x1p-52);
}

TEST_F(Numerics, RadauWeightsIntegrateDegreeFourteenExactly) {
  const k::RadauTables tables = derive_radau_tables();
  for (int power = 1; power <= 14; ++power) {
    long double sum = 0;
    for (int n = 0; n < k::RadauTables::nodes; ++n) {
      sum += (static_cast<long double>(tables.end_velocity[0][n]) + tables.end_velocity[1][n]) *
             powl(tables.node[n], power);
    }
    // The nodes are rounded, which only the degrees beyond 7 can tell.
    EXPECT_LT(std::abs(sum - 1.0L / (power + 1)), power <= 7 ? 2e-19 : 2e-17) << "s^" << power;
  }
}

/// The time since pericentre, from the classical anomalies. mu is 1.
long double time_since_pericentre(const Phase& phase, long double beta) {
  const long double root = sqrtl(std::abs(beta));
  const long double e_sin = dot(phase.r, phase.v) * root;
  const long double e_cos = 1 - beta * norm(phase.r);
  const long double mean = beta > 0
                               ? atan2l(e_sin, e_cos) - e_sin
                               : e_sin - asinhl(e_sin / sqrtl(1 - beta * norm2(cross(phase.r, phase.v))));
  return mean / (root * root * root);
}

TEST_F(Numerics, KeplerStepsKeepTheOrbitAndTakeTheRightTime) {
  for (int i = 0; i < 20000; ++i) {
    const double distance = of_any_size(2);
    const Phase before = {distance * direction(), of_any_size(1) / std::sqrt(distance) * direction()};
    const double h = of_any_sign(of_any_size(3)) * distance * std::sqrt(distance);
    const Phase after = k::after_kepler_step(before, 1.0, h);
    SCOPED_TRACE(i);

    const double beta = 2 / distance - norm2(before.v);
    const double scale = 2 / std::min(distance, norm(after.r)) + norm2(before.v);
    ASSERT_LT(std::abs(2 / norm(after.r) - norm2(after.v) - beta), 1e-9 * scale);
    const double lever = std::max(distance * norm(before.v), norm(after.r) * norm(after.v));
    ASSERT_LT(norm(cross(after.r, after.v) - cross(before.r, before.v)), 1e-9 * lever);
    long double late = time_since_pericentre(after, beta) - time_since_pericentre(before, beta) - h;
    if (beta > 0) late = remainderl(late, 2 * k::pi / (beta * std::sqrt(beta)));
    ASSERT_LT(std::abs(late), 1e-9 * (std::abs(h) + distance * std::sqrt(distance)));
  }
}

/// Where the body is after the time h, from the universal variable in extended precision. mu is 1.
k::Vec3<long double> exact_position(const Phase& phase, double h) {
  const k::Vec3<long double> r = {phase.r.x, phase.r.y, phase.r.z};
  const k::Vec3<long double> v = {phase.v.x, phase.v.y, phase.v.z};
  const long double r0 = sqrtl(r.x * r.x + r.y * r.y + r.z * r.z);
  const long double eta = r.x * v.x + r.y * v.y + r.z * v.z;
  const long double beta = 2 / r0 - (v.x * v.x + v.y * v.y + v.z * v.z);
  const auto function = [beta](int order, long double x) {
    long double sum = 0;
    for (int n = 0; n < 14; ++n) sum += powl(-beta, n) * powl(x, 2 * n + order) / tgammal(2 * n + order + 1);
    return sum;
  };
  long double x = h / r0;
  for (int round = 0; round < 7; ++round) {
    x -= (r0 * function(1, x) + eta * function(2, x) + function(3, x) - h) /
         (r0 * function(0, x) + eta * function(1, x) + function(2, x));
  }
  return (1 - function(2, x) / r0) * r + (h - function(3, x)) * v;
}

TEST_F(Numerics, ShortKeplerStepsAreGoodToRoundOff) {
  for (int i = 0; i < 1000; ++i) {
    const Phase before = {direction(), uniform(0.3, 1.7) * direction()};
    const double h = of_any_sign(uniform(0.01, 0.35));
    const Vec found = k::after_kepler_step(before, 1.0, h).r;
    const k::Vec3<long double> exact = exact_position(before, h);
    ASSERT_LT(hypotl(hypotl(found.x - exact.x, found.y - exact.y), found.z - exact.z), 2 * epsilon) << i;
  }
}

template <class Series>
void expect_series_keeps_time() {
  for (int i = 0; i <= 200; ++i) {
    const double w = Series::least_w + (Series::most_w - Series::least_w) * i / 200;
    long double exact = 0;
    for (int n = 40; n >= 0; --n) exact += 2 * powl(-w, n) / ((2 * n + 1) * (2 * n + 3));
    EXPECT_LT(std::abs((Series::q(w) - exact) * w), 1e-16) << w;
  }
}

TEST_F(Numerics, TheHalfAngleSeriesHoldOverTheirRanges) {
  expect_series_keeps_time<k::kepler::ShortSeries>();
  expect_series_keeps_time<k::kepler::LongSeries>();
}

TEST_F(Numerics, KeplerStepsMakeNoEnergyDrift) {
  // A random walk leaves about sqrt(steps) epsilon in each orbit. A bias would survive the mean over the
  // orbits.
  constexpr int orbits = 100;
  constexpr int steps = 10000;
  for (const double h : {0.05, 0.2, 0.45, 0.7}) {
    double mean = 0;
    for (int i = 0; i < orbits; ++i) {
      Phase phase = {{1, 0, 0}, {uniform(-0.1, 0.1), uniform(0.95, 1.05), 0.1}};
      const double beta = 2 - norm2(phase.v);
      for (int step = 0; step < steps; ++step) phase = k::after_kepler_step(phase, 1.0, h);
      mean += (2 / norm(phase.r) - norm2(phase.v) - beta) / orbits;
    }
    EXPECT_LT(std::abs(mean), 3 * epsilon * std::sqrt(1.0 * steps / orbits)) << h;
  }
}

TEST_F(Numerics, TheDiscsEdgeIsHalfACosine) {
  for (int i = 0; i < 1000; ++i) {
    const double position = of_any_size(2);
    const double place = uniform(-1.5, 1.5);
    const double found = k::edge_trap(1 / (position * (1 + 0.2 * place)), position, 0.2);
    ASSERT_NEAR(found, 5.5 * std::cos(k::pi * (1 - std::clamp(place, -1.0, 1.0)) / 2) - 4.5, 3e-14) << place;
  }
}

TEST_F(Numerics, AKeplerStepOfNoLengthChangesNothing) {
  const Phase before = {{0.3, -1.1, 0.2}, {0.7, 0.1, -0.4}};
  const Phase after = k::after_kepler_step(before, 1.3, 0.0);
  EXPECT_EQ(norm2(after.r - before.r) + norm2(after.v - before.v), 0);
}

TEST_F(Numerics, AKeplerStepOwnsUpToWhatItCannotSolve) {
  for (const double speed : {k::not_a_number, k::infinity, 1e200}) {
    Phase phase = {{1, 0, 0}, {0, speed, 0}};
    k::KeplerStep<double> step = {};
    bool failed = false;
    k::each_stage<decltype(step)::stages>(
        [&](auto stage) { step.take<stage.value>({phase.r, phase.v, 1.0, 1.0, 1.0}, 0.05, failed); });
    EXPECT_TRUE(failed) << speed;
  }
}

}  // namespace
}  // namespace orbitsweep
