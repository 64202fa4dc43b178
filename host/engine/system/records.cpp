#include "host/engine/system/records.hpp"

#include <algorithm>
#include <cmath>

#include "host/engine/compile/catalogue.hpp"
#include "host/engine/system/state_values.hpp"
#include "host/engine/system/tree_order.hpp"
#include "host/engine/system/verdict.hpp"
#include "kernels/forces/timing_state.hpp"
#include "kernels/math/random.hpp"
#include "kernels/measures/last_seen.hpp"
#include "kernels/orbits/coordinates.hpp"

namespace orbitsweep {
namespace {

using kernels::Program;

/// An absent body circles, massless, so far out that nothing can meet it.
constexpr double parking_factor = 0x1p50;

/// Makes each value what its Range says that kernels are handed.
void convert_row(std::span<const kernels::Parameter> parameters, double* row) {
  for (const kernels::Parameter& parameter : parameters) {
    if (parameter.range == kernels::Range::timescale) *row = 1 / *row;
    if (parameter.range == kernels::Range::logarithmic) *row = kernels::log(*row);
    if (parameter.range == kernels::Range::direction) {
      const double length = kernels::norm(Vector{row[0], row[1], row[2]});
      std::for_each(row, row + 3, [length](double& part) { part /= length; });
    }
    row += parameter.words();
  }
}

void fill_values(const Model& model, const Program& program, const SystemSetup& setup, RecordView record) {
  for (int effect = 0; effect < program.effect_count; ++effect) {
    const kernels::EffectSlot& slot = program.effects[effect];
    const std::vector<double>& given = setup.effect_values.at(effect);
    const std::ptrdiff_t width = std::ssize(given) / program.body_count;
    for (std::ptrdiff_t i = 0; i < program.body_count; ++i) {
      double* row = record.values + slot.offset + i * slot.row_words;
      std::copy_n(given.begin() + i * width, width, row);
      convert_row(effect_catalogue()[model.effects[effect].type].parameters, row);
    }
  }
}

/// About the primary; the distance if the orbit is unbound.
double orbit_size(double mu, const Vector& r, const Vector& v) {
  const double distance = kernels::norm(r);
  const double inverse_a = 2 / distance - kernels::norm2(v) / mu;
  return inverse_a > 0 ? 1 / inverse_a : distance;
}

/// A hundredth of the shortest dynamical time. IAS15 corrects it within a few steps.
double first_adaptive_step(const SystemSetup& setup) {
  double shortest = kernels::infinity;
  for (std::size_t i = 1; i < setup.bodies.size(); ++i) {
    const double distance = kernels::norm(setup.bodies[i].r - setup.bodies[0].r);
    const double mu = setup.G * (setup.bodies[0].m + setup.bodies[i].m);
    shortest = std::min(shortest, distance * std::sqrt(distance / mu));
  }
  return 0.01 * shortest;
}

void place_bodies(const Program& program, std::span<const BodyState> bodies, RecordView record) {
  double extent = 0;
  for (const BodyState& state : bodies) extent = kernels::max(kernels::norm(state.r - bodies[0].r), extent);
  record.bodies[0].r = bodies[0].r;
  record.bodies[0].v = bodies[0].v;
  for (int i = 0; i < program.body_count; ++i) {
    kernels::Body<double>& body = record.bodies[i];
    const bool present = !std::isnan(bodies[i].m);
    record.details[i].present = present ? 1 : 0;
    record.details[i].mass_at_epoch = body.m = present ? bodies[i].m : 0;
    if (i == 0) continue;
    const double parked = parking_factor * (extent > 0 ? extent : 1) * i;
    body.x = present ? bodies[i].r - bodies[0].r : Vector{parked, 0, 0};
    body.u = present ? bodies[i].v - bodies[0].v
                     : Vector{0, std::sqrt(record.header->constants.G * bodies[0].m / parked), 0};
  }
}

void set_reaches(const Program& program, RecordView record) {
  const kernels::Constants<double>& constants = record.header->constants;
  for (int i = 1; i < program.body_count; ++i) {
    kernels::Detail<double>& own = record.details[i];
    own.reach = constants.min_distance;
    for (const int j : std::span(program.sources, program.source_count)) {
      if (program.massive[i] && j >= i) break;
      const kernels::Detail<double>& other = record.details[j];
      own.reach = std::max(own.reach, own.radius + other.radius);
      if (!program.stops.hill || program.stops.hill_by_distance) continue;
      const double hill_radius =
          (own.hill_length + other.hill_length) * kernels::cbrt(own.hill_mass + other.hill_mass);
      own.reach = std::max(own.reach, constants.hill_radii * hill_radius);
    }
  }
}

void set_switch_distances(const Program& program, const SystemSetup& setup, RecordView record) {
  const double primary_mass = record.bodies[0].m;
  for (int i = 1; i < program.body_count; ++i) {
    const kernels::Body<double>& body = record.bodies[i];
    const double hill_radius = orbit_size(setup.G * (primary_mass + body.m), body.x, body.u) *
                               kernels::cbrt(body.m / (3 * primary_mass));
    record.details[i].switch_distance =
        std::max({setup.switch_hill_radii * hill_radius, 0.4 * std::abs(setup.dt) * kernels::norm(body.u),
                  2 * record.details[i].radius});
  }
}

/// Reaches must allow for the largest radius to come. The kernels then set the present one again.
void widen_scheduled_radii(const Program& program, RecordView record) {
  const kernels::Timing& timing = program.timing;
  for (const kernels::Follower& follower : std::span(timing.followers, timing.follower_count)) {
    if (follower.kind != kernels::Follower::Kind::radius) continue;
    const double largest = kernels::LaneSchedule(program, record, follower.schedule, 0).scaling().largest;
    for (auto& detail : std::span(record.details + follower.first_body, follower.body_count))
      detail.radius = largest;
  }
  timing_state(program, record).followed_at = kernels::not_a_number;
}

void begin_epoch(const Program& program, const SystemSetup& setup, RecordView record) {
  record.header->adaptive.next = record.header->constants.dt;
  if (program.timing.any) widen_scheduled_radii(program, record);
  if (program.stops.pairs) set_reaches(program, record);
  if (program.scheme.drift == kernels::Operator::hybrid_drift) set_switch_distances(program, setup, record);
}

}  // namespace

bool is_per_unit_mass(const Program& program, const SystemSetup& setup) {
  const bool may_gain_mass = program.timing.masses && program.source_count > 0;
  const auto has_mass = [](const BodyState& body) { return body.m > 0; };
  return !may_gain_mass && std::none_of(setup.bodies.begin() + 1, setup.bodies.end(), has_mass);
}

void fill_record(const Model& model, const Program& program, const SystemSetup& setup, RecordView record) {
  const std::vector<double>& times = *setup.times;
  const double step = setup.dt == 0 ? first_adaptive_step(setup) : std::abs(setup.dt);
  const bool uses_radau = program.adaptive || program.scheme.drift == kernels::Operator::hybrid_drift;
  record.header->constants = {
      .G = setup.G,
      .inverse_c = 1 / setup.c,
      .dt = times.back() < times.front() ? -step : step,
      .epoch = times.front(),
      .steps_before_epoch = 0,
      .step_factor = uses_radau ? kernels::pow(5040 * setup.epsilon, 1.0 / 7) : 0,
      .escape_distance = setup.escape_distance,
      .min_distance = setup.min_distance,
      .hill_radii = setup.stop_hill_radii,
      .random_key =
          std::floor(kernels::uniform_draws(setup.seed, ~std::uint64_t{0}, setup.system).first * 0x1p52),
      .per_unit_mass = is_per_unit_mass(program, setup) ? 1.0 : 0.0};
  record.header->flags = first_flag_state(program, step);
  fill_values(model, program, setup, record);
  fill_state(program, setup, record);
  std::ranges::copy(setup.formula_values, record.words_from(program.layout.formula_values));
  place_bodies(program, setup.bodies, record);
  if (program.has_tree) order_tree(model, program, setup.bodies, record);
  if (setup.body_numbers.empty())
    number_bodies(model, [&](std::size_t i, double number) { record.details[i].number = number; });
  for (int i = 0; i < program.body_count; ++i) {
    kernels::Detail<double>& detail = record.details[i];
    if (!setup.body_numbers.empty()) detail.number = setup.body_numbers[i];
    detail.radius = setup.radii.at(i);
    detail.closest_approach = kernels::infinity;
    if (i == 0 || !program.stops.hill || detail.present == 0) continue;
    const BodyState& body = setup.bodies[i];
    const BodyState& primary = setup.bodies[model.primaries.empty() ? 0 : model.primaries[i]];
    detail.hill_length =
        0.5 * orbit_size(setup.G * (primary.m + body.m), body.r - primary.r, body.v - primary.v);
    detail.hill_mass = body.m / (3 * primary.m);
  }
  begin_epoch(program, setup, record);
}

void restart_record(const Program& program, const SystemSetup& setup, std::span<const BodyState> bodies,
                    double epoch, RecordView record) {
  kernels::Header<double>& header = *record.header;
  header.constants.epoch = epoch;
  header.constants.steps_before_epoch += header.clock.steps;
  header.clock = {};
  header.adaptive = {};
  header.halt = {};
  if (program.adaptive) std::fill_n(record.radau, program.body_count, kernels::Radau<double>{});
  if (program.stops.record) {
    std::fill_n(record.part<kernels::LastSeen>(program.layout.last_seen), program.body_count,
                kernels::LastSeen<double>{});
  }
  place_bodies(program, bodies, record);
  begin_epoch(program, setup, record);
}

void park_body(RecordView record, int i) {
  kernels::Body<double>& body = record.bodies[i];
  body.r = {parking_factor * body.distance * i, 0, 0};
  body.v = {0, std::sqrt(body.mu / body.r.x), 0};
  measure_distance(body);
}

void refresh_record(const Program& program, RecordView record) {
  kernels::System<kernels::Alone<double>> system({}, program, record);
  sum_masses(system);
  system.each_planet([&](int i) { measure_distance(record.bodies[i]); });
}

void read_inertial_states(const Program& program, RecordView record, std::vector<BodyState>& bodies) {
  kernels::System<kernels::Alone<double>> system({}, program, record);
  const kernels::Phase<double> primary = primary_phase(system);
  bodies.resize(program.body_count);
  for (int i = 0; i < program.body_count; ++i) {
    const kernels::Body<double>& body = record.bodies[i];
    bodies[i] = system.present(i) ? BodyState{body.m, primary.r + body.x, primary.v + body.u} : absent_body;
  }
}

}  // namespace orbitsweep
