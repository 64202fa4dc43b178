// The bodies of a study, and their places at the start.
#pragma once

#include <cstddef>
#include <vector>

#include "host/engine/model.hpp"
#include "host/study/numbers.hpp"
#include "host/study/study.hpp"

namespace orbitsweep::study {

/// A body's own slots, counted from its first. Those of effects' parameters follow.
namespace body_key {
enum : Slot {
  m,
  radius,
  x,
  y,
  z,
  vx,
  vy,
  vz,
  a,
  P,
  q,
  e,
  ecosw,
  esinw,
  inc,
  Omega,
  omega,
  pomega,
  f,
  M,
  l,
  T,
  t_transit,
  count
};
}

/// In the order of body_key.
std::vector<Key> own_body_keys();

/// Which of its keys place a body.
struct Body {
  std::string name;
  Slot first = 0;
  bool has_elements = false;
  Slot size = body_key::a;
  Slot shape = body_key::e;
  Slot pericentre = body_key::omega;
  Slot phase = body_key::f;
};

Names read_body_names(const Node& list);
/// Gives each body slots for `keys`, and reads them.
std::vector<Body> read_bodies(const Node& list, const Names& names, std::vector<Key> keys, Numbers& numbers);
/// Once the sweep has been read, since it may give keys of its own. Refuses keys that contradict each other.
void choose_placing_keys(std::vector<Body>& bodies, const Numbers& numbers);

/// In the frame that the user gave. Throws InputError for an impossible orbit.
void place_bodies(const std::vector<Body>& bodies, Values values, ElementFrame frame,
                  std::vector<BodyState>& states);
void move_to_centre_of_mass(std::vector<BodyState>& states);
/// Of a body with elements.
double eccentricity(const Body& body, Values values);

}  // namespace orbitsweep::study
