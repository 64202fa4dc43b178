#include "host/results/quantities.hpp"

#include <array>

namespace orbitsweep {
namespace {

using Group = Quantity::Group;
using Component = double Vector::*;

constexpr kernels::Dimension length = {.length = 1};
constexpr kernels::Dimension speed = {.length = 1, .time = -1};
constexpr kernels::Dimension angle = {.angle = 1};
constexpr kernels::Dimension energy = {.length = 2, .time = -2, .mass = 1};
constexpr kernels::Dimension action = {.length = 2, .time = -1, .mass = 1};

template <double (Snapshot::*Member)() const>
double scalar(const Sample& sample, std::size_t /*index*/) {
  return (sample.snapshot.*Member)();
}

template <Vector (Snapshot::*Member)() const, Component Axis>
double component(const Sample& sample, std::size_t /*index*/) {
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
  return sample.elements[body].*Member;
}

double work(const Sample& sample, std::size_t effect) { return sample.snapshot.delivered(effect).work; }

template <Component Axis>
double torque(const Sample& sample, std::size_t effect) {
  return sample.snapshot.delivered(effect).torque.*Axis;
}

constexpr auto table = std::to_array<Quantity>({
    {"t", Group::time, {.time = 1}, "time", scalar<&Snapshot::t>},
    {"m", Group::state, {.mass = 1}, "mass", mass},
    {"x", Group::state, length, "position x", position<&Vector::x>},
    {"y", Group::state, length, "position y", position<&Vector::y>},
    {"z", Group::state, length, "position z", position<&Vector::z>},
    {"vx", Group::state, speed, "velocity x", velocity<&Vector::x>},
    {"vy", Group::state, speed, "velocity y", velocity<&Vector::y>},
    {"vz", Group::state, speed, "velocity z", velocity<&Vector::z>},
    {"a", Group::element, length, "semi-major axis", element<&Elements::a>},
    {"e", Group::element, {}, "eccentricity", element<&Elements::e>},
    {"inc", Group::element, angle, "inclination", element<&Elements::inc>},
    {"Omega", Group::element, angle, "longitude of the ascending node", element<&Elements::Omega>},
    {"omega", Group::element, angle, "argument of pericentre", element<&Elements::omega>},
    {"M", Group::element, angle, "mean anomaly", element<&Elements::M>},
    {"energy", Group::energy, energy, "energy", scalar<&Snapshot::energy>},
    {"energy_lost", Group::lost_energy, energy, "energy carried off", scalar<&Snapshot::energy_lost>},
    {"newtonian_energy", Group::balance, energy, "Newtonian energy", scalar<&Snapshot::newtonian_energy>},
    {"newtonian_energy_lost", Group::balance, energy, "Newtonian energy carried off",
     scalar<&Snapshot::newtonian_energy_lost>},
    {"angular_momentum_x", Group::balance, action, "angular momentum x",
     component<&Snapshot::angular_momentum, &Vector::x>},
    {"angular_momentum_y", Group::balance, action, "angular momentum y",
     component<&Snapshot::angular_momentum, &Vector::y>},
    {"angular_momentum_z", Group::balance, action, "angular momentum z",
     component<&Snapshot::angular_momentum, &Vector::z>},
    {"angular_momentum_lost_x", Group::balance, action, "angular momentum x carried off",
     component<&Snapshot::angular_momentum_lost, &Vector::x>},
    {"angular_momentum_lost_y", Group::balance, action, "angular momentum y carried off",
     component<&Snapshot::angular_momentum_lost, &Vector::y>},
    {"angular_momentum_lost_z", Group::balance, action, "angular momentum z carried off",
     component<&Snapshot::angular_momentum_lost, &Vector::z>},
    {"work", Group::delivered, energy, "work done", work},
    {"torque_x", Group::delivered, action, "time integral of torque x", torque<&Vector::x>},
    {"torque_y", Group::delivered, action, "time integral of torque y", torque<&Vector::y>},
    {"torque_z", Group::delivered, action, "time integral of torque z", torque<&Vector::z>},
});

}  // namespace

std::span<const Quantity> quantities() { return table; }

}  // namespace orbitsweep
