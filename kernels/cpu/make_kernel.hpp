#pragma once

#include "kernels/cpu/kernel.hpp"
#include "kernels/integrators/operations.hpp"

namespace orbitsweep::kernels {

template <class Real>
System<Alone<Real>> system_at(const Program& program, double* records) {
  return {Alone<Real>(), program, Record<Real>(program.layout, reinterpret_cast<Real*>(records))};
}

template <class Real>
constexpr CpuKernel make_kernel() {
  return {.lanes = lane_count<Real>,
          .start =
              [](const Program& program, double* records) {
                auto system = system_at<Real>(program, records);
                start(system);
              },
          .advance =
              [](const Program& program, double* records, int limit) {
                auto system = system_at<Real>(program, records);
                return advance(system, limit);
              },
          .observe =
              [](const Program& program, double* records) {
                auto system = system_at<Real>(program, records);
                observe(system);
              }};
}

}  // namespace orbitsweep::kernels
