#pragma once

#include <vector>

#include "host/engine/compile/plan.hpp"
#include "host/engine/system/records.hpp"
#include "host/study/study.hpp"
#include "kernels/cpu/kernel.hpp"
#include "kernels/system.hpp"

namespace orbitsweep::bench {

/// One of a study's systems, in every lane of a number type, ready to advance without end.
template <class Real>
struct StartedSystem {
  explicit StartedSystem(const Study& study, std::uint64_t index = 0)
      : plan(study.model()),
        words(started_record(study.system(index), plan)),
        system({}, plan.program(), {plan.program().layout, words.data()}) {}

  static std::vector<Real> started_record(const SystemSetup& setup, const Plan& plan) {
    std::vector<double> record(plan.program().layout.words);
    const RecordView view(plan.program().layout, record.data());
    fill_record(plan.model(), plan.program(), setup, view);
    kernels::scalar_kernel.start(plan.program(), record.data());
    view.header->goal = {kernels::infinity, kernels::infinity, 0};
    return {record.begin(), record.end()};
  }

  Plan plan;
  std::vector<Real> words;
  kernels::System<kernels::Alone<Real>> system;
};

}  // namespace orbitsweep::bench
