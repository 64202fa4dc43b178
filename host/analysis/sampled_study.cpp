#include "host/analysis/sampled_study.hpp"

#include <nlohmann/json.hpp>

#include "host/run/runner.hpp"

namespace orbitsweep {

Study load_sampled_study(StudySource source) {
  Study study = load_study(source);
  const nlohmann::json outputs = nlohmann::json::parse(study.json()).value("outputs", nlohmann::json());
  if (outputs.contains("count") || outputs.contains("times")) {
    return study;
  }
  source.settings.emplace_back("outputs.count=100");
  return load_study(source);
}

}  // namespace orbitsweep
