// A number that follows a table in time. The host and the kernels both read it through piece_at().
#pragma once

#include <cstdint>

#include "kernels/math/number.hpp"

namespace orbitsweep::kernels {

enum class Interpolation : std::uint8_t { linear, spline, step };

struct Knot {
  double time = 0;
  double value = 0;
  /// The second derivative, which is 0 but for a spline.
  double curvature = 0;
};

/// What each system gives a schedule. Knots of its own may follow, as three numbers each.
template <class Real>
struct ScheduleScaling {
  Real scale, time_scale, time_offset;
  /// The largest value that it takes, scaled.
  Real largest;
};

KERNEL_INLINE double scaled_time(const ScheduleScaling<double>& scaling, double time) {
  return fma(scaling.time_scale, time, scaling.time_offset);
}

/// The cubic that holds for from <= t < until.
template <class Real>
struct Piece {
  Real from, until, origin;
  Real coefficients[4];

  [[nodiscard]] KERNEL_INLINE Real at(const Real& t) const {
    const Real x = t - origin;
    return fma(fma(fma(coefficients[3], x, coefficients[2]), x, coefficients[1]), x, coefficients[0]);
  }
};

/// How many of the knots stand at or before t. knot(k) gives the k-th.
template <class KnotAt>
KERNEL_INLINE int knots_reached(int count, KnotAt knot, const ScheduleScaling<double>& scaling, double t) {
  int low = 0;
  for (int high = count; low < high;) {
    const int middle = (low + high) / 2;
    if (scaled_time(scaling, knot(middle).time) <= t) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

KERNEL_INLINE Piece<double> piece_between(const Knot& left, const Knot& right, Interpolation interpolation,
                                          const ScheduleScaling<double>& scaling) {
  const double from = scaled_time(scaling, left.time);
  const double until = scaled_time(scaling, right.time);
  if (interpolation == Interpolation::step) return {from, until, from, {scaling.scale * left.value, 0, 0, 0}};
  const double width = right.time - left.time;
  const double slope =
      (right.value - left.value) / width - width * (2 * left.curvature + right.curvature) / 6;
  const double pace = 1 / scaling.time_scale;
  return {from,
          until,
          from,
          {scaling.scale * left.value, scaling.scale * pace * slope,
           scaling.scale * pace * pace * left.curvature / 2,
           scaling.scale * pace * pace * pace * (right.curvature - left.curvature) / (6 * width)}};
}

/// Before the first knot and after the last, their values are held.
template <class KnotAt>
KERNEL_INLINE Piece<double> piece_at(int count, KnotAt knot, Interpolation interpolation,
                                     const ScheduleScaling<double>& scaling, double t) {
  const int reached = knots_reached(count, knot, scaling, t);
  const Knot left = knot(reached > 0 ? reached - 1 : 0);
  if (reached > 0 && reached < count) return piece_between(left, knot(reached), interpolation, scaling);
  const double end = scaled_time(scaling, left.time);
  return {reached == 0 ? -infinity : end,
          reached == 0 ? end : infinity,
          end,
          {scaling.scale * left.value, 0, 0, 0}};
}

struct ScheduleSlot {
  Interpolation interpolation = Interpolation::linear;
  /// Each system has knots of its own, after its ScheduleScaling.
  bool own_knots = false;
  int count = 0;
  /// If they are shared: where its knots start among the study's.
  int first_knot = 0;
  /// Where its ScheduleScaling starts among a system's formula values.
  int scaling = 0;
};

/// The same number of some neighbouring bodies, which a schedule sets.
struct Follower {
  /// A `rate` is a parameter that kernels are handed as the reciprocal of a timescale, and a `logarithm` one
  /// of Range::logarithmic.
  enum class Kind : std::uint8_t { parameter, logarithm, rate, radius, mass };

  Kind kind = Kind::parameter;
  int schedule = 0;
  int first_body = 0;
  int body_count = 1;
  /// For a parameter: its effect, and its place in the effect's row.
  int effect = 0;
  int word = 0;
};

}  // namespace orbitsweep::kernels
