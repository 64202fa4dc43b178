// usage: count_operations STUDY
// Prints the additions, multiplications and FMAs in a mean step of some of the study's systems, by running
// the kernels on a number that counts them. Divisions, square roots and comparisons are not counted.
#include <fmt/format.h>

#include <algorithm>

#include "bench/started_system.hpp"
#include "kernels/integrators/operations.hpp"

namespace orbitsweep::bench {
namespace {

std::uint64_t operations = 0;

struct Counted {
  Counted() = default;
  Counted(double x) : value(x) {}

  static Counted counted(double result) {
    ++operations;
    return result;
  }

  friend Counted operator+(Counted a, Counted b) { return counted(a.value + b.value); }
  friend Counted operator-(Counted a, Counted b) { return counted(a.value - b.value); }
  friend Counted operator*(Counted a, Counted b) { return counted(a.value * b.value); }
  friend Counted fma(Counted a, Counted b, Counted c) {
    return counted(kernels::fma(a.value, b.value, c.value));
  }
  friend Counted fnma(Counted a, Counted b, Counted c) { return fma(-a, b, c); }
  friend Counted fms(Counted a, Counted b, Counted c) { return fma(a, b, -c); }

  friend Counted operator/(Counted a, Counted b) { return a.value / b.value; }
  friend Counted operator-(Counted a) { return -a.value; }
  friend auto operator<=>(Counted, Counted) = default;
  friend Counted sqrt(Counted a) { return kernels::sqrt(a.value); }
  friend Counted abs(Counted a) { return kernels::abs(a.value); }
  friend Counted floor(Counted a) { return kernels::floor(a.value); }
  friend Counted select(bool mask, Counted yes, Counted no) { return mask ? yes : no; }
  friend Counted min(Counted a, Counted b) { return a < b ? a : b; }
  friend Counted max(Counted a, Counted b) { return a > b ? a : b; }
  friend Counted power_of_two(Counted n) { return kernels::power_of_two(n.value); }
  friend Counted binary_exponent(Counted a) { return kernels::binary_exponent(a.value); }
  friend double lane(Counted a, int /*index*/) { return a.value; }
  friend void set_lane(Counted& a, int /*index*/, double x) { a = x; }

  double value;
};

}  // namespace
}  // namespace orbitsweep::bench

template <>
struct orbitsweep::kernels::NumberTraits<orbitsweep::bench::Counted> {
  using Mask = bool;
  using Value = orbitsweep::bench::Counted;
  static constexpr int lanes = 1;
};

int main(int count, char** arguments) {
  using namespace orbitsweep;
  if (count != 2) {
    fmt::print(stderr, "usage: count_operations STUDY\n");
    return 2;
  }
  const Study study = Study::load(arguments[1]);
  const std::uint64_t sample = std::min<std::uint64_t>(study.system_count(), 64);
  double steps = 0;
  for (std::uint64_t k = 0; k < sample; ++k) {
    bench::StartedSystem<bench::Counted> started(study, k * study.system_count() / sample);
    started.system.header->goal.steps = 2048;
    kernels::advance(started.system, 1 << 20);
    steps += started.system.clock.steps.value;
  }
  fmt::print("{}\n", static_cast<double>(bench::operations) / steps);
}
