#include "host/engine/cpu/regrouping.hpp"

#include <algorithm>
#include <limits>
#include <map>

namespace orbitsweep {

std::size_t Regrouping::systems_to_hold(const kernels::Program& program, std::size_t lanes) {
  constexpr std::size_t packs = 8;
  // Among more bodies, some are nearly always in an encounter.
  constexpr int most_bodies = std::numeric_limits<decltype(Seat::meeting)>::digits;
  const bool is_hybrid = program.scheme.drift == kernels::Operator::hybrid_drift;
  return is_hybrid && lanes > 1 && program.body_count <= most_bodies ? packs * lanes : lanes;
}

int Regrouping::mismatch(const Seat& seat) const {
  if (seat.meeting == meeting_) return 0;
  return seat.meeting != 0 && meeting_ != 0 ? 1 : 2;
}

int Regrouping::mismatch(std::span<const Seat> seats) const {
  int sum = 0;
  for (const Seat& seat : seats) sum += seat.driver ? mismatch(seat) : 0;
  return sum;
}

void Regrouping::pick_group(std::span<const Seat> seats, std::span<const Seat> waiting, std::size_t lanes) {
  const auto count = [&](auto is_counted) {
    const auto counts = [&](const Seat& seat) { return seat.driver && is_counted(seat.meeting); };
    return static_cast<std::size_t>(std::ranges::count_if(seats, counts) +
                                    std::ranges::count_if(waiting, counts));
  };
  const auto size_of = [&](std::uint32_t group) {
    return count([group](std::uint32_t its) { return its == group; });
  };
  if (size_of(meeting_) >= lanes) return;
  meeting_ = 0;
  if (size_of(0) >= std::min(lanes, count([](std::uint32_t its) { return its != 0; }))) return;
  std::map<std::uint32_t, std::size_t> sizes;
  for (const auto some : {seats, waiting}) {
    for (const Seat& seat : some) {
      if (seat.driver && seat.meeting != 0) ++sizes[seat.meeting];
    }
  }
  meeting_ = std::ranges::max_element(sizes, {}, [](const auto& entry) { return entry.second; })->first;
}

std::vector<std::size_t> Regrouping::regroup(std::span<const Seat> seats, std::span<Seat> waiting,
                                             std::size_t lanes) {
  pick_group(seats, waiting, lanes);
  const auto rest = std::ranges::partition(waiting, [this](const Seat& seat) { return mismatch(seat) == 2; });
  std::ranges::partition(rest, [this](const Seat& seat) { return mismatch(seat) == 1; });
  // The empty lanes take the first in line.
  std::size_t taken =
      lanes - std::ranges::count_if(seats, [](const Seat& seat) { return seat.driver != nullptr; });
  std::vector<std::size_t> given_up;
  for (const int worst : {2, 1}) {
    for (std::size_t lane = 0; lane < seats.size() && taken < waiting.size(); ++lane) {
      if (!seats[lane].driver || mismatch(seats[lane]) != worst ||
          mismatch(waiting[waiting.size() - 1 - taken]) >= worst)
        continue;
      given_up.push_back(lane);
      ++taken;
    }
  }
  return given_up;
}

}  // namespace orbitsweep
