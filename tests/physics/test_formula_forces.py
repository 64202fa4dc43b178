"""Users' formulas against the built-in effects and against Python's arithmetic."""

import math

import pytest
from effect_samples import study_with
from physics_tools import IAS15, STAR, assert_same_bits, distance, wh

PLAIN = study_with()
RDOT = "(x*vx + y*vy + z*vz)/r"
TRAP = "if(a > 1.92, 1, if(a < 1.28, -10, 5.5*cos(3.141592653589793*(1.92 - a)/0.64) - 4.5))"


def formula(template, **keys):
    """`#` in the template stands for the axis."""
    return {"type": "formula", **{f"a{axis}": template.replace("#", axis) for axis in "xyz"}, **keys}


def with_keys(star=None, b=None, c=None):
    return [body | (keys or {}) for body, keys in zip(PLAIN["bodies"], [star, b, c], strict=True)]


TWINS = {
    "drag": ("v#/(2*-2000)", {"type": "modify_orbits_forces"}, {"tau_a": -2000}),
    "damping": (f"2*{RDOT}*#/r/-300", {"type": "modify_orbits_forces"}, {"tau_e": -300}),
    "disc edge": (
        f"{TRAP}*v#/(2*-2000)",
        {"type": "modify_orbits_forces", "ide_position": 1.6, "ide_width": 0.2},
        {"tau_a": -2000},
    ),
    "exponential": (
        "v#*0.1*exp(-t/300)/(2*a*300)",
        {"type": "exponential_migration"},
        {"em_tau_a": 300, "em_aini": 1.7, "em_afin": 1.8},
    ),
}


@pytest.mark.parametrize("coordinates", ["jacobi", "barycentric", "primary"])
@pytest.mark.parametrize("integrator", [wh(0.05, corrector=3), IAS15], ids=["wh", "ias15"])
@pytest.mark.parametrize("name", TWINS)
def test_a_formula_gives_its_built_in_twin(simulate, name, integrator, coordinates):
    template, effect, keys = TWINS[name]
    study = {**PLAIN, "integrator": integrator}
    built_in = simulate(study, bodies=with_keys(c=keys), effects=[effect | {"coordinates": coordinates}])
    written = simulate(study, effects=[formula(template, bodies=["c"], coordinates=coordinates)])
    assert distance(written, built_in) < 1e-12


def test_a_formula_knows_the_masses_and_the_constant(simulate):
    bodies = [{**STAR, "m": 0.7}, {"m": 0, "a": 1, "e": 0.2, "inc": 0.1}]
    study = {**PLAIN, "units": {"G": 3, "c": 100}, "bodies": bodies}
    written = simulate(study, effects=[formula("-6*(G*(M + m))^2*#/(100^2*r^4)")])
    assert distance(written, simulate(study, effects=[{"type": "gr_potential"}])) < 1e-11
    assert distance(written, simulate(study)) > 1e-2


def test_a_body_overrides_a_parameter(simulate):
    drag = formula("v#/(2*tau)", parameters={"tau": -2000})
    written = simulate(PLAIN, bodies=with_keys(b={"tau": -500}), effects=[drag])
    bodies = with_keys(b={"tau_a": -500}, c={"tau_a": -2000})
    assert (
        distance(written, simulate(PLAIN, bodies=bodies, effects=[{"type": "modify_orbits_forces"}])) < 1e-12
    )


@pytest.mark.parametrize(
    ("template", "default", "other"),
    [
        ("1e-3*#/r", "kick", "rk2"),
        ("-1e-3*v#", "rk2", "kick"),
        ("1e-3*#*e", "rk2", "kick"),
        ("1e-3*#/a", "rk2", "kick"),
    ],
)
def test_the_formula_says_whether_it_depends_on_velocity(simulate, template, default, other):
    def run(**keys):
        return simulate(PLAIN, integrator=wh(0.1), effects=[formula(template, **keys)])

    assert_same_bits(run(), run(apply=default))
    assert default == "kick" or distance(run(), run(apply=other)) > 1e-10


VALUES = {
    "1 + 2*k - 6/k/2": 1 + 2 * 0.75 - 6 / 0.75 / 2,
    "-k^2": -(0.75**2),
    "2^k^2": 2 ** (0.75**2),
    "(-k)^3": (-0.75) ** 3,
    "k^-1.5": 0.75**-1.5,
    "sqrt(k) + exp(k) + log(k)": math.sqrt(0.75) + math.exp(0.75) + math.log(0.75),
    "sin(100*k) + 2*cos(k) + 4*tanh(-k)": math.sin(75) + 2 * math.cos(0.75) + 4 * math.tanh(-0.75),
    "abs(-k) + 2*min(k, 0.5) + 4*max(k, 2)": 0.75 + 1 + 8,
    "(k < 0.75) + 2*(k <= 0.75) + 4*(k > 0.5) + 8*(k >= 1) + 16*(k == 0.75) + 32*(k != 0.75)": 22,
    "if(k > 1, log(-k), 3)": 3,
    "e + 10*a + 100*m + 1000*M": 0.25 + 40 / 3 + 12.5 + 875,
}


@pytest.mark.parametrize("text", VALUES)
def test_a_formula_has_its_value(simulate, text):
    # One Euler step before anything has moved, on a planet at the pericentre of e = 0.25.
    study = {
        "bodies": [{"m": 0.875}, {"m": 0.125, "x": 1, "vy": math.sqrt(1.25)}],
        "effects": [
            {"type": "formula", "parameters": {"k": 0.75}, "ax": "0", "ay": "0", "az": text, "apply": "euler"}
        ],
        "integrator": {"type": "split", "dt": 1e-12, "steps": [["formula", 1], ["kepler", 1]]},
        "t_end": 1e-12,
    }
    vz = simulate(study).final_vz[0]
    assert (vz[1] - vz[0]) / 1e-12 == pytest.approx(VALUES[text], rel=1e-14)


def test_a_formula_with_no_value_fails_its_system_alone(simulate):
    effect = formula("1e-4*sqrt(k - t)*#", parameters={"k": 100})
    for integrator in (wh(0.1), IAS15):
        run = simulate(
            PLAIN, integrator=integrator, effects=[effect], sweep={"grid": {"formula.k": [5, 100]}}
        )
        assert run.statuses == ["failed", "finished"]
        assert run.t_stop[0] == pytest.approx(5, abs=0.3)
