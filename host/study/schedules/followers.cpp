#include "host/study/schedules/followers.hpp"

#include <algorithm>
#include <tuple>

namespace orbitsweep::study {
namespace {

using kernels::Follower;

/// Neighbouring bodies that follow the same schedule in the same way become one follower.
void add_follower(const Follower& one, std::vector<Follower>& followers) {
  const auto role = [](const Follower& f) { return std::tuple(f.kind, f.schedule, f.effect, f.word); };
  const auto before = std::ranges::find_if(followers, [&](const Follower& other) {
    return role(other) == role(one) && other.first_body + other.body_count == one.first_body;
  });
  if (before == followers.end()) {
    followers.push_back(one);
  } else {
    ++before->body_count;
  }
}

/// Its place among the schedules, which are in the order of their first slots.
int schedule_of(Slot slot, const ParsedStudy& parsed) {
  const auto first_slot = [](const auto& schedule) { return schedule->slots().first; };
  const Slot first = parsed.numbers.whole_range(slot).first;
  return static_cast<int>(std::ranges::lower_bound(parsed.schedules, first, {}, first_slot) -
                          parsed.schedules.begin());
}

Follower::Kind kind_for(kernels::Range range) {
  if (range == kernels::Range::logarithmic) return Follower::Kind::logarithm;
  return range == kernels::Range::timescale ? Follower::Kind::rate : Follower::Kind::parameter;
}

void refuse_if_mass_also_grows(std::size_t body, const ParsedStudy& parsed) {
  for (const Effect& effect : parsed.effects) {
    if (effect.description->type == "modify_mass" && effect.model.on[body]) {
      refuse("{0}.m follows a schedule, and {0}.tau_mass changes it too; keep one of them",
             parsed.bodies[body].name);
    }
  }
}

std::vector<Follower> find_followers(const ParsedStudy& parsed) {
  std::vector<Follower> followers;
  for (std::size_t body = 0; body < parsed.bodies.size(); ++body) {
    const Slot first = parsed.bodies[body].first;
    for (const auto& [key, kind] :
         {std::pair(body_key::m, Follower::Kind::mass), {body_key::radius, Follower::Kind::radius}}) {
      if (parsed.numbers.scheduled(first + key)) {
        add_follower({kind, schedule_of(first + key, parsed), static_cast<int>(body)}, followers);
      }
    }
    if (parsed.numbers.scheduled(first + body_key::m)) {
      refuse_if_mass_also_grows(body, parsed);
    }
  }
  for (std::size_t index = 0; index < parsed.effects.size(); ++index) {
    const Effect& effect = parsed.effects[index];
    const auto table = effect.description->parameters;
    for (const auto& [place, slot] : effect.scheduled) {
      const std::size_t word = place % effect.words.size();
      add_follower({.kind = table.empty() ? Follower::Kind::parameter
                                          : kind_for(table[effect.words[word].parameter].range),
                    .schedule = schedule_of(slot, parsed),
                    .first_body = static_cast<int>(place / effect.words.size()),
                    .effect = static_cast<int>(index),
                    .word = static_cast<int>(word)},
                   followers);
    }
  }
  return followers;
}

}  // namespace

void refuse_swept_schedules(const Schedules& schedules, const Numbers& numbers) {
  for (const auto& schedule : schedules) {
    if (schedule->slots().any([&](Slot slot) { return numbers.swept(slot); })) {
      refuse(
          "{0} follows a schedule, which a sweep cannot replace; sweep {0}.scale, {0}.time_scale or "
          "{0}.time_offset",
          schedule->place());
    }
  }
}

void bind_schedules(ParsedStudy& parsed) {
  if (parsed.schedules.empty()) {
    return;
  }
  ScheduleModel& model = parsed.model.schedules;
  std::vector<kernels::Knot> shared;
  for (const auto& schedule : parsed.schedules) {
    model.slots.push_back({.interpolation = schedule->interpolation(),
                           .own_knots = schedule->own_knots(),
                           .count = static_cast<int>(schedule->knots().size()),
                           .first_knot = static_cast<int>(shared.size()),
                           .scaling = static_cast<int>(parsed.formula_slots.size())});
    std::ranges::copy(schedule->kernel_slots(), std::back_inserter(parsed.formula_slots));
    if (!schedule->own_knots()) {
      std::ranges::copy(schedule->knots(), std::back_inserter(shared));
    }
  }
  model.knots = std::make_shared<const std::vector<kernels::Knot>>(std::move(shared));
  model.followers = find_followers(parsed);
}

}  // namespace orbitsweep::study
