#pragma once

#include "kernels/effects/effect.hpp"
#include "kernels/effects/formula_code.hpp"
#include "kernels/limits.hpp"

namespace orbitsweep::kernels {

struct Formula {
  static constexpr EffectDescription description = {
      .type = "formula",
      .summary = "A force of your own, written as ax, ay and az in the study.",
      .citation = "",
      .validity = "It adds nothing to the energy, even if it has a potential.",
      .kind = EffectKind::reference_force,
      .scope = Scope::planets,
      .takes_coordinates = true};

  template <class Real>
  KERNEL_INLINE static Real variable(const Orbiter<Real>& body, FormulaVariable name) {
    switch (name) {
      case FormulaVariable::t:
        return body.t;
      case FormulaVariable::G:
        return body.G;
      case FormulaVariable::m:
        return body.m;
      case FormulaVariable::M:
        return body.M;
      case FormulaVariable::x:
        return body.r.x;
      case FormulaVariable::y:
        return body.r.y;
      case FormulaVariable::z:
        return body.r.z;
      case FormulaVariable::vx:
        return body.v.x;
      case FormulaVariable::vy:
        return body.v.y;
      case FormulaVariable::vz:
        return body.v.z;
      case FormulaVariable::r:
        return norm(body.r);
      case FormulaVariable::a:
        return 1.0 / body.inverse_a();
      default:
        return body.e();
    }
  }

  template <class Real>
  KERNEL_INLINE static Real integer_power(Real base, int exponent) {
    Real result = 1.0;
    for (int rest = exponent < 0 ? -exponent : exponent; rest > 0; rest /= 2) {
      if (rest % 2 == 1) result = result * base;
      base = base * base;
    }
    return exponent < 0 ? 1.0 / result : result;
  }

  template <class Real>
  KERNEL_INLINE static Real unary(const FormulaInstruction& instruction, const Real& x) {
    switch (instruction.op) {
      case FormulaOp::negate:
        return -x;
      case FormulaOp::sqrt:
        return sqrt(x);
      case FormulaOp::exp:
        return exp<Real>(x);
      case FormulaOp::log:
        return log<Real>(x);
      case FormulaOp::sin:
        return sincos<Real>(x).sin;
      case FormulaOp::cos:
        return sincos<Real>(x).cos;
      case FormulaOp::tanh:
        return tanh<Real>(x);
      case FormulaOp::abs:
        return abs(x);
      default:
        return integer_power(x, instruction.index);
    }
  }

  template <class Real>
  KERNEL_INLINE static Real binary(FormulaOp op, const Real& a, const Real& b) {
    const auto truth = [](const MaskOf<Real>& holds) { return select(holds, Real(1.0), Real(0.0)); };
    switch (op) {
      case FormulaOp::add:
        return a + b;
      case FormulaOp::subtract:
        return a - b;
      case FormulaOp::multiply:
        return a * b;
      case FormulaOp::divide:
        return a / b;
      case FormulaOp::power:
        return pow<Real>(a, b);
      case FormulaOp::min:
        return min(a, b);
      case FormulaOp::max:
        return max(a, b);
      case FormulaOp::less:
        return truth(a < b);
      case FormulaOp::less_equal:
        return truth(a <= b);
      case FormulaOp::greater:
        return truth(a > b);
      case FormulaOp::greater_equal:
        return truth(a >= b);
      case FormulaOp::equal:
        return truth(a == b);
      default:
        return truth(a != b);
    }
  }

  template <class Real>
  KERNEL_OUTLINE static Vec3<Real> acceleration(const Orbiter<Real>& body) {
    Real stack[max_formula_stack];
    Real* top = stack;
    for (int i = 0; i < body.code_size; ++i) {
      const FormulaInstruction& instruction = body.code[i];
      const FormulaOp op = instruction.op;
      if (op == FormulaOp::constant) {
        *top++ = instruction.value;
      } else if (op == FormulaOp::parameter) {
        *top++ = body.values[instruction.index];
      } else if (op == FormulaOp::variable) {
        *top++ = variable(body, static_cast<FormulaVariable>(instruction.index));
      } else if (op <= FormulaOp::integer_power) {
        top[-1] = unary(instruction, top[-1]);
      } else if (op == FormulaOp::choose) {
        top -= 2;
        top[-1] = select(top[-1] != 0.0, top[0], top[1]);
      } else {
        --top;
        top[-1] = binary(op, top[-1], top[0]);
      }
    }
    return {top[-3], top[-2], top[-1]};
  }
};

}  // namespace orbitsweep::kernels
