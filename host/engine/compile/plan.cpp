#include "host/engine/compile/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "host/engine/compile/catalogue.hpp"
#include "host/engine/compile/effect_state.hpp"
#include "host/engine/compile/measures.hpp"
#include "host/engine/compile/radau_tables.hpp"
#include "host/engine/compile/scheme.hpp"
#include "host/engine/compile/timing.hpp"
#include "host/engine/compile/watch.hpp"
#include "host/engine/groups/grouping.hpp"
#include "kernels/fixed_program.hpp"
#include "kernels/measures/chaos_state.hpp"
#include "kernels/orbits/hierarchy.hpp"
#include "kernels/record.hpp"
#include "orbitsweep/errors.hpp"

namespace orbitsweep {
namespace {

using kernels::EffectDescription;
using kernels::EffectKind;
using kernels::ForceGroup;
using kernels::Program;

const EffectDescription& description_of(const EffectModel& effect) { return effect_catalogue()[effect.type]; }

bool reads_velocity(const kernels::FormulaInstruction& instruction) {
  using enum kernels::FormulaVariable;
  const auto name = static_cast<kernels::FormulaVariable>(instruction.index);
  return instruction.op == kernels::FormulaOp::variable &&
         (name == vx || name == vy || name == vz || name == a || name == e);
}

bool dissipates(const EffectModel& effect) {
  const auto parameters = description_of(effect).parameters;
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    if (parameters[k].dissipates && effect.given.at(k)) return true;
  }
  return false;
}

bool depends_on_velocity(const EffectModel& effect) {
  return description_of(effect).depends_on_velocity || dissipates(effect) ||
         std::ranges::any_of(effect.code, reads_velocity);
}

ForceGroup needs_of(const EffectModel& effect, bool on_for_massive_planet) {
  const EffectDescription& description = description_of(effect);
  if (description.kind == EffectKind::system_force) return effect_traits(effect.type).needs;
  const bool external = description.kind == EffectKind::external_force;
  const bool reference = description.kind == EffectKind::reference_force;
  const bool jacobi =
      (reference && effect.coordinates == Coordinates::jacobi) || (external && !description.takes_source);
  return {.reads_heliocentric_positions = !jacobi,
          .reads_heliocentric_velocities = !jacobi && depends_on_velocity(effect),
          .reads_jacobi = jacobi,
          .adds_inertial = !(jacobi && reference),
          .adds_jacobi = jacobi && reference,
          .pushes_centre = external && on_for_massive_planet};
}

void join(ForceGroup& group, const ForceGroup& more) {
  group.effects |= more.effects;
  group.reads_heliocentric_positions |= more.reads_heliocentric_positions;
  group.reads_heliocentric_velocities |= more.reads_heliocentric_velocities;
  group.reads_jacobi |= more.reads_jacobi;
  group.reads_newtonian |= more.reads_newtonian;
  group.adds_inertial |= more.adds_inertial;
  group.adds_jacobi |= more.adds_jacobi;
  group.pushes_centre |= more.pushes_centre;
}

void compile_bodies(const Model& model, Program& program) {
  const std::size_t count = model.body_names.size();
  if (count < 2 || count > kernels::max_bodies) {
    const char* const obstacle = Grouping::obstacle(model);
    throw InputError(fmt::format(
        "bodies: there are {}; a system must have from 2 to {}, unless {}", count, kernels::max_bodies,
        obstacle == nullptr ? "nearly all are massless and have the same effects"
                            : fmt::format("its massless bodies can run apart; here {}", obstacle)));
  }
  program.body_count = static_cast<int>(count);
  program.massive[0] = true;
  for (std::size_t i = 1; i < count; ++i) {
    program.massive[i] = model.massive.at(i);
    if (program.massive[i]) program.sources[program.source_count++] = static_cast<std::uint16_t>(i);
  }
  program.first_keplerian = program.source_count == 0 ? 1 : program.sources[0];
  program.last_keplerian = program.source_count == 0 ? program.body_count - 1 : program.sources[0];
}

void compile_tree(const Model& model, Program& program) {
  const bool asked = !model.primaries.empty() || model.options.flag("sort");
  // Without massive planets, every order gives the same coordinates.
  program.has_tree = asked && program.source_count > 0 && program.body_count > 2;
  if (!program.has_tree) return;
  if (program.source_count > kernels::max_tree_sources) {
    throw InputError(fmt::format("bodies: {} planets have mass; with primary or sort, at most {} may",
                                 program.source_count, kernels::max_tree_sources));
  }
  std::ranges::copy(model.primaries, program.primaries);
  const auto is_moon = [&](int body) { return program.primaries[body] != 0; };
  program.masses_in_chain = std::none_of(program.sources, program.sources + program.source_count, is_moon) &&
                            (program.source_count == 1 || !model.options.flag("sort"));
  if (!program.masses_in_chain) program.last_keplerian = 0;
}

void compile_slot(const EffectModel& effect, int index, Program& program) {
  const kernels::EffectSlot before = index > 0 ? program.effects[index - 1] : kernels::EffectSlot();
  kernels::EffectSlot& slot = program.effects[index];
  slot.type = effect.type;
  slot.apply = resolved_apply(effect);
  slot.coordinates = effect.coordinates;
  slot.source = effect.source_given ? effect.source : kernels::own_primary;
  slot.offset = before.offset + before.row_words * program.body_count;
  slot.code = add_code(effect.code, fmt::format("effects[{}]", index), program);

  const auto parameters = description_of(effect).parameters;
  slot.row_words = state_words(description_of(effect));
  for (std::size_t k = 0; k < effect.given.size(); ++k) {
    slot.row_words += k < parameters.size() ? parameters[k].words() : 1;
    if (effect.given[k]) slot.given |= 1U << k;
  }
  const unsigned bit = 1U << static_cast<unsigned>(index);
  for (int i = 0; i < program.body_count; ++i) {
    if (!effect.on.at(i)) continue;
    program.effects_on[i] |= bit;
    if (i > 0 && program.massive[i]) slot.on_for_massive_planet = true;
  }
  slot.alone = needs_of(effect, slot.on_for_massive_planet);
  slot.alone.effects = bit;
}

void compile_effects(const Model& model, Program& program, std::vector<std::string>& warnings) {
  if (model.effects.size() > kernels::max_effects) {
    throw InputError(fmt::format("effects: there are {}; at most {} are allowed", model.effects.size(),
                                 kernels::max_effects));
  }
  program.effect_count = static_cast<int>(model.effects.size());
  for (int index = 0; index < program.effect_count; ++index)
    compile_slot(model.effects[index], index, program);
  compile_effect_state(model, program);
  const std::uint32_t named = named_effects(model);
  for (int index = 0; index < program.effect_count; ++index) {
    const EffectModel& effect = model.effects[index];
    const EffectDescription& description = description_of(effect);
    const kernels::EffectSlot& slot = program.effects[index];
    if (description.kind == EffectKind::observer) {
      if (effect.apply || kernels::has_bit(named, index)) {
        throw InputError(fmt::format("effects[{}]: {} only watches, so it takes no apply and has no step",
                                     index, description.type));
      }
      program.observers |= slot.alone.effects;
      continue;
    }
    if (description.kind == EffectKind::state_operator) {
      if (effect.apply) {
        throw InputError(
            fmt::format("effects[{}].apply: {} is an operator with an exact step, so leave apply out", index,
                        description.type));
      }
      (effect_traits(effect.type).changes_mass ? program.mass_effects : program.orbit_effects) |=
          slot.alone.effects;
      continue;
    }
    // Evolving state changes in the force's own step.
    if (program.adaptive ||
        (slot.apply == Apply::kick && !kernels::has_bit(named | program.evolving_effects, index))) {
      join(program.with_gravity, slot.alone);
    }
    if (!program.adaptive && description.conservative && description.depends_on_velocity &&
        slot.apply <= Apply::euler) {
      warnings.push_back(fmt::format(
          R"(effects[{}].apply: "{}" makes the energy drift under {}, a conservative force that depends on )"
          "velocity, and can eject planets; use rk2, rk4 or implicit_midpoint",
          index, slot.apply == Apply::kick ? "kick" : "euler", description.type));
    }
  }
}

bool centre_moves(const Model& model, const Program& program) {
  if (!model.center) return true;
  if (program.mass_effects != 0 || program.timing.masses) return false;
  const auto pushes = [](const kernels::EffectSlot& slot) { return slot.alone.pushes_centre; };
  return (model.stop.remove && model.stop.escape_distance) || std::ranges::any_of(program.effects, pushes);
}

/// Stops and the steps of forces aside.
bool has_only_lean_parts(const Model& model, const Program& program) {
  const auto lean = [](const EffectModel& effect) {
    return effect_traits(effect.type).lean && effect.coordinates == Coordinates::jacobi;
  };
  return model.integrator.type == IntegratorType::wh && !model.integrator.lazy_kernel && !program.budget &&
         !program.chaos && !program.has_tree && program.first_keplerian == 1 && !program.timing.any &&
         !program.measures.any && std::ranges::all_of(model.effects, lean);
}

bool is_lean_but_for_stops(const Model& model, const Program& program) {
  const auto in_kick = [](const EffectModel& effect) { return resolved_apply(effect) == Apply::kick; };
  return has_only_lean_parts(model, program) && std::ranges::all_of(model.effects, in_kick);
}

bool fits_a_batch(const Model& model, const Program& program) {
  const auto kicked_or_separable = [](const EffectModel& effect) {
    const Apply apply = resolved_apply(effect);
    return apply == Apply::kick ||
           (apply != Apply::implicit_midpoint &&
            effect_catalogue()[effect.type].kind == kernels::EffectKind::reference_force);
  };
  const int with_mass = program.source_count;
  const bool mass_comes_first = with_mass > 0 && program.sources[with_mass - 1] == with_mass;
  return has_only_lean_parts(model, program) && kernels::has_plain_steps(program) && mass_comes_first &&
         program.body_count - 1 <= kernels::max_batch_planets &&
         std::ranges::all_of(model.effects, kicked_or_separable);
}

kernels::Layout lay_out(const Model& model, const Program& program) {
  using kernels::words_of;
  const bool uses_radau = program.adaptive || program.scheme.drift == kernels::Operator::hybrid_drift;
  kernels::Layout layout;
  layout.bodies = words_of<kernels::Header>;
  layout.values = layout.bodies + program.body_count * words_of<kernels::Body>;
  layout.details = layout.values + value_words(program);
  layout.accounts = layout.details + program.body_count * words_of<kernels::Detail>;
  layout.tree_nodes =
      layout.accounts + (program.budget ? program.effect_count * words_of<kernels::Account> : 0);
  const int nodes = program.has_tree ? program.body_count : 0;
  layout.tree_weights = layout.tree_nodes + nodes * words_of<kernels::TreeNode>;
  layout.radau = layout.tree_weights + nodes * program.source_count * words_of<kernels::TreeWeights>;
  layout.radau = lay_out_evolving(program, layout.radau, layout);
  layout.radau = lay_out_timing(program, layout.radau, layout);
  layout.radau = lay_out_watch(model, program, layout.radau, layout);
  layout.radau = lay_out_measures(program, layout.radau, layout);
  layout.words = layout.radau + (uses_radau ? program.body_count * words_of<kernels::Radau> : 0);
  if (!program.chaos) return layout;
  layout.chaos = layout.words;
  layout.tangent_units = layout.chaos + words_of<kernels::ChaosState>;
  layout.slopes = layout.tangent_units + program.body_count * words_of<kernels::TangentUnits>;
  layout.words = 4 * layout.slopes;
  return layout;
}

}  // namespace

Apply resolved_apply(const EffectModel& effect) {
  // A spin is taken at the middle of the step in any case, and friction changes an orbit far more slowly.
  const bool turns_spins = description_of(effect).spin == kernels::SpinUse::turns;
  return effect.apply.value_or(depends_on_velocity(effect) && !turns_spins ? Apply::rk2 : Apply::kick);
}

Plan::Plan(Model model) : model_(std::move(model)) {
  if (std::optional<Grouping> grouping = Grouping::of(model_)) {
    grouping_ = std::make_shared<const Grouping>(std::move(*grouping));
    group_plan_ = std::make_shared<const Plan>(Plan(grouping_->model(), OfGroups()));
  }
  if (grouping_ && model_.body_names.size() > kernels::max_bodies) {
    program_ = group_plan_->program_;
    warnings_ = group_plan_->warnings_;
  } else {
    compile();
  }
}

Plan::Plan(Model model, OfGroups /*tag*/) : model_(std::move(model)) { compile(); }

void Plan::compile() {
  auto program = std::make_shared<Program>();
  program->adaptive = describe(model_.integrator.type).adaptive;
  program->budget = model_.budget;
  program->chaos = model_.chaos;
  program->radau = derive_radau_tables();
  compile_bodies(model_, *program);
  compile_tree(model_, *program);
  compile_effects(model_, *program, warnings_);
  compile_timing(model_, *program);
  compile_stops(model_, *program);
  compile_scheme(model_, *program);
  compile_measures(model_, *program);
  program->centre_moves = centre_moves(model_, *program);
  program->lean_but_for_stops = is_lean_but_for_stops(model_, *program);
  program->lean = program->lean_but_for_stops && !program->stops.any;
  program->layout = lay_out(model_, *program);
  program->batched = fits_a_batch(model_, *program);
  program_ = std::move(program);
}

}  // namespace orbitsweep
