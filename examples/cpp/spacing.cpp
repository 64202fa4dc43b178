// How far apart must two planets be to stay apart? Hill's criterion puts the limit near a = 1.15.
#include <cstddef>
#include <exception>
#include <iostream>
#include <orbitsweep/result.hpp>
#include <orbitsweep/run.hpp>

constexpr const char* study = R"({
  "bodies": [
    {"name": "star", "m": 1},
    {"name": "b", "m": 1e-4, "a": 1},
    {"name": "c", "m": 1e-4, "a": 1.1, "M": 3.14}
  ],
  "integrator": {"type": "wh", "dt": 0.1},
  "t_end": 2000,
  "stop": {"hill_radii": 1},
  "sweep": {"grid": {"c.a": [1.08, 1.1, 1.2, 1.3]}}
})";

int main() {
  try {
    orbitsweep::RunOptions options;
    options.output = "spacing.nc";
    options.force = true;
    options.callbacks.on_warning = [](const std::string& message) { std::cerr << message << '\n'; };
    const orbitsweep::RunSummary summary = orbitsweep::run({.file = "spacing", .text = study}, options);

    const orbitsweep::Result result(summary.output);
    const std::vector<double> distance = result.read("c.a");
    const std::vector<double> lifetime = result.read("t_stop");
    const std::vector<std::string> status = result.statuses();
    for (std::size_t system = 0; system < summary.systems; ++system) {
      std::cout << "a = " << distance[system] << ": " << status[system] << " at t = " << lifetime[system]
                << '\n';
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
