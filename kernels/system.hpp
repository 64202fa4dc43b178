// A system as one thread of its team sees it, and the only ways in which the threads share work.
//
// A Team has a number type `Real`, `alone`, rank(), size(), sync(), and any(bool), a vote that also
// synchronizes. It has at most one thread for each planet. Every thread of the team calls every function
// of the kernels, and each pass below ends in sync(). So there is one rule: in a pass, write only to the
// body in hand, and read from other bodies only what that pass does not write.
#pragma once

#include "kernels/program.hpp"
#include "kernels/record.hpp"
#include "kernels/stages.hpp"

namespace orbitsweep::kernels {

/// The team of one thread.
template <class Number>
struct Alone {
  using Real = Number;
  static constexpr bool alone = true;

  KERNEL_INLINE static int rank() { return 0; }
  KERNEL_INLINE static int size() { return 1; }
  KERNEL_INLINE static void sync() {}
  KERNEL_INLINE static bool any(bool vote) { return vote; }
};

/// A team may see the Program through a derived type, in which some members are constants.
template <class Team>
struct ProgramSeenBy {
  using Type = Program;
};
template <class Team>
  requires requires { typename Team::ProgramView; }
struct ProgramSeenBy<Team> {
  using Type = typename Team::ProgramView;
};

/// The lean tier leaves out all that Program::lean rules out, to save a GPU's registers.
enum class Tier : std::uint8_t { lean, full };

template <class Team, Tier tier = Tier::full>
struct System : Record<typename Team::Real> {
  using Real = typename Team::Real;
  using Mask = MaskOf<Real>;
  using Vec = Vec3<Real>;
  using ProgramView = typename ProgramSeenBy<Team>::Type;
  static constexpr bool alone = Team::alone;
  static constexpr bool full = tier == Tier::full;

  KERNEL_INLINE System(const Team& its_team, const ProgramView& its_program, const Record<Real>& record)
      : Record<Real>(record),
        team(its_team),
        program(its_program),
        clock(record.header->clock),
        adaptive(record.header->adaptive),
        halt(record.header->halt),
        now(0.0),
        net_force(zero_vector<Real>()) {}

  /// Writes the clocks back to the record.
  KERNEL_INLINE void close() {
    team.sync();
    once([&] {
      this->header->clock = clock;
      this->header->halt = halt;
      if constexpr (full) this->header->adaptive = adaptive;
    });
  }

  [[nodiscard]] KERNEL_INLINE const Constants<Real>& constants() const { return this->header->constants; }
  [[nodiscard]] KERNEL_INLINE Mask running() const { return halt.code == 0.0; }
  [[nodiscard]] KERNEL_INLINE Mask present(int i) const { return this->details[i].present != 0.0; }
  [[nodiscard]] KERNEL_INLINE bool is_on(int effect, int i) const {
    return has_bit(program.effects_on[i], effect);
  }

  template <class Visit>
  KERNEL_INLINE void once(Visit visit) {
    if (team.rank() == 0) visit();
    team.sync();
  }

  template <class Visit>
  KERNEL_INLINE void each_planet(Visit visit) {
    const int count = program.body_count;
    KERNEL_UNROLL
    for (int i = team.rank() + 1; i < count; i += team.size()) visit(i);
    team.sync();
  }

  /// take(stage, i, work) for each of Work::stages and each planet. A lone thread takes a stage for several
  /// planets before the next, since a CPU can overlap short independent chains of operations, but not long
  /// ones.
  template <class Work, class Take>
  KERNEL_INLINE void each_planet_in_stages(Take take) {
    if constexpr (alone) {
      constexpr int together = 8;
      const int count = program.body_count;
      Work work[together];
      for (int first = 1; first < count; first += together) {
        const int end = first + together < count ? first + together : count;
        each_stage<Work::stages>([&](auto stage) {
          for (int i = first; i < end; ++i) take(stage, i, work[i - first]);
        });
      }
    } else {
      each_planet_through_stages<Work>(take);
    }
  }

  /// The same, with all of a planet's stages before the next planet's.
  template <class Work, class Take>
  KERNEL_INLINE void each_planet_through_stages(Take take) {
    each_planet([&](int i) {
      Work work;
      each_stage<Work::stages>([&](auto stage) { take(stage, i, work); });
    });
  }

  /// The planets, and body 0 too if asked.
  template <class Visit>
  KERNEL_INLINE void each_body(bool with_first, Visit visit) {
    const int count = program.body_count;
    const int first = with_first && team.rank() == 0 ? 0 : team.rank() + 1;
    for (int i = first; i < count; i += i == 0 ? 1 : team.size()) visit(i);
    team.sync();
  }

  /// use(i, sum) for each planet, with add(sum, j) done for the massive planets j < i, in rising order.
  template <class Sum, class Add, class Use>
  KERNEL_INLINE void rising(Sum sum, Add add, Use use) {
    int next = 0;
    each_planet([&](int i) {
      if constexpr (alone) {
        if (i > 1 && program.massive[i - 1]) add(sum, i - 1);
      } else {
        for (; next < program.source_count && program.sources[next] < i; ++next)
          add(sum, program.sources[next]);
      }
      use(i, sum);
    });
  }

  /// use(i, sum) for each planet, with add(sum, j) done for the massive planets j >= i, in falling order.
  template <class Sum, class Add, class Use>
  KERNEL_INLINE void falling(Sum sum, Add add, Use use) {
    const int planets = program.body_count - 1;
    int next = program.source_count - 1;
    KERNEL_UNROLL
    for (int i = planets - (planets - 1 - team.rank() + team.size()) % team.size(); i > 0; i -= team.size()) {
      if constexpr (alone) {
        if (program.massive[i]) add(sum, i);
      } else {
        for (; next >= 0 && program.sources[next] >= i; --next) add(sum, program.sources[next]);
      }
      use(i, sum);
    }
    team.sync();
  }

  /// For use inside a pass: it does not synchronize.
  template <class Visit>
  KERNEL_INLINE void each_source(Visit visit) const {
    const int count = program.source_count;
    for (int k = 0; k < count; ++k) visit(static_cast<int>(program.sources[k]));
  }

  /// The same, with body 0 first.
  template <class Visit>
  KERNEL_INLINE void each_massive_body(Visit visit) const {
    for (int k = -1; k < program.source_count; ++k) visit(k < 0 ? 0 : static_cast<int>(program.sources[k]));
  }

  /// The sum of m_j term(j) over the massive planets. Every thread adds it up for itself.
  template <class Term>
  KERNEL_INLINE Vec mass_weighted(Term term) {
    Vec total = zero_vector<Real>();
    each_source([&](int j) { total = fma(this->bodies[j].m, term(j), total); });
    team.sync();
    return total;
  }

  /// The sum of term(i) over the planets, and body 0 if asked, in rising order.
  template <class Term>
  KERNEL_INLINE Vec sum(bool with_first, Term term) {
    each_body(with_first, [&](int i) { this->details[i].exchange = term(i); });
    Vec total = zero_vector<Real>();
    for (int i = with_first ? 0 : 1; i < program.body_count; ++i) total += this->details[i].exchange;
    team.sync();
    return total;
  }

  template <class Term>
  KERNEL_INLINE Real scalar_sum(bool with_first, Term term) {
    return sum(with_first, [&](int i) { return Vec{term(i), Real(0.0), Real(0.0)}; }).x;
  }

  /// The largest of the threads' numbers, none of which may be NaN.
  KERNEL_INLINE Real largest(Real mine) {
    if constexpr (!alone) {
      this->details[team.rank()].exchange.x = mine;
      team.sync();
      for (int i = 0; i < team.size(); ++i) mine = max(mine, this->details[i].exchange.x);
      team.sync();
    }
    return mine;
  }

  Team team;
  const ProgramView& program;

  // Each thread has its own copy of these, and all but `nearness` and `alarm` are the same in every thread.
  Clock<Real> clock;
  AdaptiveClock<Real> adaptive;
  Halt<Real> halt;
  /// The time that effects read.
  Real now;
  /// Of the forces being evaluated: what no body's reaction balances.
  Vec net_force;
  /// The largest 1 / distance^3 of a pair in this step's kicks.
  Real nearness = 0.0;
  /// Some lane may have halted in this step.
  bool alarm = false;
  /// Steps taken inside steps, which count towards a launch's bound.
  int inner_steps = 0;
};

}  // namespace orbitsweep::kernels
