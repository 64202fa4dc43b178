#pragma once

#include "kernels/cpu/kernel.hpp"
#include "kernels/integrators/operations.hpp"

namespace orbitsweep::kernels {

template <class Real, Tier tier = Tier::full>
System<Alone<Real>, tier> system_at(const Program& program, double* records) {
  return {Alone<Real>(), program, Record<Real>(program.layout, reinterpret_cast<Real*>(records))};
}

template <class Real>
constexpr RareWork make_rare_work() {
  return {.search_drift =
              [](const Program& program, double* record, const double* length) {
                auto s = system_at<Real>(program, record);
                const Real start = s.clock.steps * s.constants().dt - s.clock.lag;
                examine_drift(s, program.scheme.drift, *reinterpret_cast<const Real*>(length), start,
                              s.running());
                s.close();
              },
          .examine_step =
              [](const Program& program, double* record, const double* nearness, bool alarm) {
                auto s = system_at<Real>(program, record);
                s.nearness = *reinterpret_cast<const Real*>(nearness);
                s.alarm = alarm;
                examine_step(s);
                s.close();
              },
          .review =
              [](const Program& program, double* record) {
                auto s = system_at<Real>(program, record);
                review_when_due(s);
              }};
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
                // Without the tests for all that it lacks, the lean tier's step is shorter.
                if constexpr (lane_count<Real> > 1) {
                  if (program.lean) {
                    auto lean = system_at<Real, Tier::lean>(program, records);
                    return advance(lean, limit);
                  }
                }
                auto system = system_at<Real>(program, records);
                return advance(system, limit);
              },
          .observe =
              [](const Program& program, double* records) {
                auto system = system_at<Real>(program, records);
                observe(system);
              },
          .rare = make_rare_work<Real>()};
}

template <class Real, class Operation>
KERNEL_INLINE int on_dual_numbers(const Program& program, double* records, Operation operation) {
  return with_tangent(Alone<Real>(), program, reinterpret_cast<Real*>(records), operation);
}

/// For studies with `outputs.chaos`.
template <class Real>
constexpr CpuKernel make_chaos_kernel() {
  return {.lanes = lane_count<Real>,
          .start =
              [](const Program& program, double* records) {
                on_dual_numbers<Real>(program, records, [](auto& system) { return start(system), 0; });
              },
          .advance =
              [](const Program& program, double* records, int limit) {
                return on_dual_numbers<Real>(program, records,
                                             [limit](auto& system) { return advance(system, limit); });
              },
          .observe =
              [](const Program& program, double* records) {
                on_dual_numbers<Real>(program, records, [](auto& system) { return observe(system), 0; });
              }};
}

}  // namespace orbitsweep::kernels
