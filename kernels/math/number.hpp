// The operations that kernels may use on a number, here for `double`. A SIMD pack offers the same ones.
// Each is exactly rounded by IEEE 754, which is what gives the same bits everywhere.
#pragma once

#include <cstdint>
#include <cstring>
#include <limits>

#ifdef __CUDACC__
#include <cmath>
#define KERNEL_INLINE __host__ __device__ __forceinline__
#define KERNEL_OUTLINE __host__ __device__ __noinline__
#else
// Always inlined, so that the linker never meets a copy built for a wider instruction set.
#define KERNEL_INLINE [[gnu::always_inline]] inline
#define KERNEL_OUTLINE [[gnu::noinline, gnu::flatten]]
#endif

// A stage of the step is a function of its own, since inlining them all only spills. The GPU's lean
// kernel has few enough to hold in registers.
#ifdef ORBITSWEEP_INLINE_STAGES
#define KERNEL_STAGE KERNEL_INLINE
#else
#define KERNEL_STAGE KERNEL_OUTLINE
#endif

// For a branch that is seldom taken, whose code would only crowd a CPU's registers.
#ifdef __CUDACC__
#define KERNEL_RARE KERNEL_STAGE
#else
#define KERNEL_RARE KERNEL_OUTLINE
#endif

// A GPU thread that holds a system in its registers can neither index its bodies nor pass them to a call.
#if defined(ORBITSWEEP_IN_REGISTERS) && defined(__CUDA_ARCH__)
#undef KERNEL_OUTLINE
#define KERNEL_OUTLINE KERNEL_INLINE
#define KERNEL_UNROLL _Pragma("unroll")
#elif defined(ORBITSWEEP_FEW_PLANETS)
#define KERNEL_UNROLL _Pragma("GCC unroll 4")
#else
#define KERNEL_UNROLL
#endif

namespace orbitsweep::kernels {

inline constexpr double pi = 3.141592653589793;
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// What the kernels know of a number type. Each type specializes this beside its definition.
template <class Real>
struct NumberTraits;

template <>
struct NumberTraits<double> {
  /// What comparing two numbers gives: a bool for each lane.
  using Mask = bool;
  /// The number without any derivative that it carries.
  using Value = double;
  /// How many systems one number serves.
  static constexpr int lanes = 1;
};

template <class Real>
using MaskOf = typename NumberTraits<Real>::Mask;
template <class Real>
using ValueOf = typename NumberTraits<Real>::Value;

#ifdef __CUDA_ARCH__
KERNEL_INLINE double fma(double a, double b, double c) { return __fma_rn(a, b, c); }
KERNEL_INLINE double sqrt(double x) { return __dsqrt_rn(x); }
KERNEL_INLINE double abs(double x) { return ::fabs(x); }
KERNEL_INLINE double floor(double x) { return ::floor(x); }
KERNEL_INLINE std::uint64_t to_bits(double x) { return __double_as_longlong(x); }
KERNEL_INLINE double from_bits(std::uint64_t bits) { return __longlong_as_double(bits); }
#else
KERNEL_INLINE double fma(double a, double b, double c) {
#if defined(__x86_64__) && !defined(__FMA__) && !defined(__CUDACC__)
  // Portable code would otherwise call the C library each time. `volatile` keeps it behind its test.
  if (__builtin_cpu_supports("fma")) [[likely]] {
    asm volatile("vfmadd231sd %2, %1, %0" : "+x"(c) : "x"(a), "x"(b));
    return c;
  }
#endif
  return __builtin_fma(a, b, c);
}
KERNEL_INLINE double sqrt(double x) { return __builtin_sqrt(x); }
KERNEL_INLINE double abs(double x) { return __builtin_fabs(x); }
KERNEL_INLINE double floor(double x) { return __builtin_floor(x); }
KERNEL_INLINE std::uint64_t to_bits(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof x);
  return bits;
}
KERNEL_INLINE double from_bits(std::uint64_t bits) {
  double x = 0;
  std::memcpy(&x, &bits, sizeof x);
  return x;
}
#endif

/// c - a b, rounded once.
KERNEL_INLINE double fnma(double a, double b, double c) { return fma(-a, b, c); }
/// a b - c, rounded once.
KERNEL_INLINE double fms(double a, double b, double c) { return fma(a, b, -c); }
KERNEL_INLINE double select(bool mask, double yes, double no) { return mask ? yes : no; }
KERNEL_INLINE bool any(bool mask) { return mask; }
KERNEL_INLINE bool all(bool mask) { return mask; }
/// Both give `b` if either is NaN, as x86 does.
KERNEL_INLINE double min(double a, double b) { return a < b ? a : b; }
KERNEL_INLINE double max(double a, double b) { return a > b ? a : b; }

/// 2^n for a whole n from -1022 to 1023.
KERNEL_INLINE double power_of_two(double n) { return from_bits(to_bits(n + (0x1p52 + 1023)) << 52U); }
/// floor(log2(x)) for a positive normal x.
KERNEL_INLINE double binary_exponent(double x) {
  return from_bits((to_bits(x) >> 52U) | to_bits(0x1p52)) - (0x1p52 + 1023);
}

/// For the rare work that has no vector form.
template <class Real>
inline constexpr int lane_count = NumberTraits<Real>::lanes;
KERNEL_INLINE double lane(double x, int /*index*/) { return x; }
KERNEL_INLINE void set_lane(double& x, int /*index*/, double value) { x = value; }

}  // namespace orbitsweep::kernels
