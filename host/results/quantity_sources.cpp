#include "host/results/quantity_sources.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>

#include "host/engine/orbit_pole.hpp"
#include "kernels/math/elementary.hpp"

namespace orbitsweep {
namespace sources {
namespace {

using Component = double Vector::*;

/// One call for all the places, since a call for each takes longer than most values do.
template <double (*Value)(const Sample&, std::size_t place)>
void each(const Sample& sample, std::size_t first, std::span<double> values) {
  for (std::size_t place = 0; place < values.size(); ++place) {
    values[place] = Value(sample, first + place);
  }
}

template <auto Member>
double of_outcome(const Sample& sample, std::size_t /*place*/) {
  return static_cast<double>(sample.outcome->*Member);
}

template <auto Member>
double of_outcome_at(const Sample& sample, std::size_t place) {
  return (sample.outcome->*Member)[place];
}

template <double (Snapshot::*Member)() const>
double scalar(const Sample& sample, std::size_t /*place*/) {
  return (sample.snapshot.*Member)();
}

template <Vector (Snapshot::*Member)() const, Component Axis>
double component(const Sample& sample, std::size_t /*place*/) {
  return (sample.snapshot.*Member)().*Axis;
}

double mass(const Sample& sample, std::size_t body) { return sample.snapshot.body(body).m; }

template <Component Axis>
double position(const Sample& sample, std::size_t body) {
  return sample.snapshot.body(body).r.*Axis;
}

template <Component Axis>
double velocity(const Sample& sample, std::size_t body) {
  return sample.snapshot.body(body).v.*Axis;
}

template <double Elements::* Member>
double element(const Sample& sample, std::size_t body) {
  return sample.elements(body).*Member;
}

template <Component Axis>
double spin(const Sample& sample, std::size_t body) {
  return sample.snapshot.spin(body).*Axis;
}

/// NaN without a spin, or an orbit to measure it from.
double obliquity(const Sample& sample, std::size_t body) {
  const Vector spin = sample.snapshot.spin(body);
  const Vector pole = orbit_pole(sample.model, body, [&](std::size_t i) { return sample.snapshot.body(i); });
  return norm2(spin) > 0 && norm2(pole) > 0 ? kernels::atan2(norm(cross(spin, pole)), dot(spin, pole))
                                            : kernels::not_a_number;
}

bool has_spins(const Study& /*study*/, const Model& model) { return !model.spinning.empty(); }

double effect_state(const Sample& sample, std::size_t at) { return sample.snapshot.state(at); }

QuantitySource of_effect_state(std::string_view name, const Model& model) {
  QuantitySource source = {name, each<effect_state>};
  source.first_place = Snapshot::state_start(model, name);
  if (source.first_place == Snapshot::words(model)) {
    source.is_present = [](const Study& /*study*/, const Model& /*model*/) { return false; };
  }
  return source;
}

template <double (*Derive)(const Elements&)>
double derived(const Sample& sample, std::size_t body) {
  return Derive(sample.elements(body));
}

double work(const Sample& sample, std::size_t effect) { return sample.snapshot.delivered(effect).work; }

template <Component Axis>
double torque(const Sample& sample, std::size_t effect) {
  return sample.snapshot.delivered(effect).torque.*Axis;
}

/// The kernels take extremes in one frame alone.
double first_frame(const Sample& /*sample*/, std::size_t /*place*/) { return 0; }

double flag_bits(const Sample& sample, std::size_t /*place*/) { return sample.outcome->verdict.bits; }

template <auto Member>
double of_verdict(const Sample& sample, std::size_t flag) {
  return (sample.outcome->verdict.*Member)[flag];
}

bool records_encounters(const Study& /*study*/, const Model& model) { return model.stop.record; }

template <double ChaosMeasures::* Member>
double chaos(const Sample& sample, std::size_t /*place*/) {
  return sample.snapshot.chaos().*Member;
}

bool has_chaos(const Study& /*study*/, const Model& model) { return model.chaos; }
double angle_value(const Sample& sample, std::size_t angle) {
  const AngleModel& sum = sample.model.angles[angle];
  double value = sum.constant;
  for (const kernels::AngleTerm& term : sum.terms) {
    const Elements& orbit = sample.elements(term.body);
    // The term's multiples of omega + f, f and M - f, as multiples of omega, f and M.
    value += term.node * orbit.Omega + term.latitude * orbit.omega +
             (term.latitude + term.anomaly - term.mean_less_true) * kernels::true_anomaly_of(orbit);
    if (term.mean_less_true != 0) {
      value += kernels::is_bound(orbit) ? term.mean_less_true * orbit.M : kernels::not_a_number;
    }
  }
  return kernels::wrapped_angle(value);
}

template <double AngleSummary::* Member>
double of_angle(const Sample& sample, std::size_t angle) {
  return sample.outcome->angles[angle].*Member;
}

bool has_angles(const Study& /*study*/, const Model& model) { return !model.angles.empty(); }

bool has_transits(const Study& /*study*/, const Model& model) { return !model.transiting.empty(); }

bool has_budget(const Study& /*study*/, const Model& model) { return model.budget; }

bool can_lose_energy(const Study& study, const Model& model) {
  return model.budget || (is_selected(study, "energy") && (model.stop.merge || model.stop.remove));
}

constexpr auto all = std::to_array<QuantitySource>({
    {"status", each<of_outcome<&Outcome::status>>},
    {"t_stop", each<of_outcome<&Outcome::t_stop>>},
    {"steps", each<of_outcome<&Outcome::steps>>},
    {"energy_error", each<of_outcome<&Outcome::energy_error>>},
    {"step_ratio", each<of_outcome<&Outcome::step_ratio>>},
    {"closest_approach", each<of_outcome<&Outcome::closest_approach>>},
    {"max_e", each<of_outcome_at<&Outcome::max_eccentricity>>},
    {"extremes_frame", each<first_frame>},
    {"flags", each<flag_bits>},
    {"flag_severity", each<of_verdict<&Verdict::severity>>},
    {"flag_effect", each<of_verdict<&Verdict::effect>>},
    {"energy_scale", each<of_outcome<&Outcome::energy_scale>>},

    {"t", each<scalar<&Snapshot::t>>},
    {"m", each<mass>},
    {"x", each<position<&Vector::x>>},
    {"y", each<position<&Vector::y>>},
    {"z", each<position<&Vector::z>>},
    {"vx", each<velocity<&Vector::x>>},
    {"vy", each<velocity<&Vector::y>>},
    {"vz", each<velocity<&Vector::z>>},
    {"a", each<element<&Elements::a>>},
    {"e", each<element<&Elements::e>>},
    {"inc", each<element<&Elements::inc>>},
    {"Omega", each<element<&Elements::Omega>>},
    {"omega", each<element<&Elements::omega>>},
    {"M", each<element<&Elements::M>>},
    {"P", each<derived<kernels::period_of>>},
    {"l", each<derived<kernels::mean_longitude_of>>},
    {"pomega", each<derived<kernels::pericentre_longitude_of>>},
    {"f", each<derived<kernels::true_anomaly_of>>},
    {"q", each<derived<kernels::pericentre_of>>},
    {"rv", each<scalar<&Snapshot::radial_velocity>>},
    {"spin_x", each<spin<&Vector::x>>, has_spins},
    {"spin_y", each<spin<&Vector::y>>, has_spins},
    {"spin_z", each<spin<&Vector::z>>, has_spins},
    {"obliquity", each<obliquity>, has_spins},
    {"megno", each<chaos<&ChaosMeasures::megno>>, has_chaos},
    {"lyapunov_time", each<chaos<&ChaosMeasures::lyapunov_time>>, has_chaos},
    {"log_growth", each<chaos<&ChaosMeasures::log_growth>>, has_chaos},

    {"energy", each<scalar<&Snapshot::energy>>},
    {"energy_lost", each<scalar<&Snapshot::energy_lost>>, can_lose_energy},
    {"newtonian_energy", each<scalar<&Snapshot::newtonian_energy>>, has_budget},
    {"newtonian_energy_lost", each<scalar<&Snapshot::newtonian_energy_lost>>, has_budget},
    {"angular_momentum_x", each<component<&Snapshot::angular_momentum, &Vector::x>>, has_budget},
    {"angular_momentum_y", each<component<&Snapshot::angular_momentum, &Vector::y>>, has_budget},
    {"angular_momentum_z", each<component<&Snapshot::angular_momentum, &Vector::z>>, has_budget},
    {"angular_momentum_lost_x", each<component<&Snapshot::angular_momentum_lost, &Vector::x>>, has_budget},
    {"angular_momentum_lost_y", each<component<&Snapshot::angular_momentum_lost, &Vector::y>>, has_budget},
    {"angular_momentum_lost_z", each<component<&Snapshot::angular_momentum_lost, &Vector::z>>, has_budget},
    {"work", each<work>, has_budget},
    {"torque_x", each<torque<&Vector::x>>, has_budget},
    {"torque_y", each<torque<&Vector::y>>, has_budget},
    {"torque_z", each<torque<&Vector::z>>, has_budget},

    {"angle_value", each<angle_value>, has_angles},
    {"angle_circulated", each<of_angle<&AngleSummary::circulated>>, has_angles},
    {"angle_turns", each<of_angle<&AngleSummary::turns>>, has_angles},
    {"angle_centre", each<of_angle<&AngleSummary::centre>>, has_angles},
    {"angle_concentration", each<of_angle<&AngleSummary::concentration>>, has_angles},
    {"angle_amplitude", each<of_angle<&AngleSummary::amplitude>>, has_angles},

    {"transit_body", nullptr, has_transits},
    {"transit_epoch", nullptr, has_transits},
    {"transit_t", nullptr, has_transits},
    {"transit_impact", nullptr, has_transits},
    {"transit_sky_speed", nullptr, has_transits},

    {"event_t"},
    {"event_kind"},
    {"event_body"},
    {"event_other"},
    {"event_distance", nullptr, records_encounters},
    {"event_speed", nullptr, records_encounters},
});

}  // namespace
}  // namespace sources

void Sample::find_elements() const {
  known_elements.resize(model.body_names.size());
  osculating_elements(snapshot, G, frame, known_elements, model.primaries);
}

QuantitySource source_of(const schema::Quantity& quantity, const Model& model) {
  if (quantity.is_effect_state) {
    return sources::of_effect_state(quantity.name, model);
  }
  const auto* const found = std::ranges::find(sources::all, quantity.name, &QuantitySource::name);
  if (found == sources::all.end()) {
    throw std::logic_error("the quantity " + std::string(quantity.name) + " has no source");
  }
  return *found;
}

bool is_selected(const Study& study, std::string_view quantity) {
  const std::vector<std::string>& names = study.variables();
  return names.empty() || std::ranges::find(names, quantity) != names.end();
}

}  // namespace orbitsweep
