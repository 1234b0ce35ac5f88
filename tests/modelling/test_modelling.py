"""The modelling layer on tanks and pipes whose answers are known in closed form."""

import math

import numpy as np
import pytest

from twin import InputError, SolveError
from twin.maths import exp, log
from twin.modelling import (
    Assembly,
    Component,
    Field,
    Inlet,
    Input,
    Inventory,
    Medium,
    Outlet,
    Parameter,
    State,
    Stream,
    Variable,
    assign,
    connect,
    der,
)  # fmt: skip
from twin.modelling.compile import compile_model
from twin.modelling.sizing import size
from twin.modelling.steady import SteadySolver
from twin.modelling.transient import Integrator

LIQUID = Medium("liquid", (Field("flow", Variable("kg_s", "Flow")),))
GAS = Medium("gas", (Field("flow", Variable("kg_s", "Flow")),))


class Tank(Component):
    feed = Inlet(LIQUID)
    drain = Outlet(LIQUID)
    lag = Parameter("s", "Residence time", 10, minimum=0.1)
    mass = Inventory("kg", "Content", 5, minimum=0)

    def equations(self):
        yield "mass", der(self.mass) == self.feed.flow - self.drain.flow
        yield "outflow", self.mass / self.lag == self.drain.flow


class Ring(Assembly):
    def __init__(self):
        self.a, self.b = Tank(), Tank(lag=30, mass=15)

    def equations(self):
        yield connect(self.a.drain, self.b.feed)
        yield connect(self.b.drain, self.a.feed)


class Pump(Component):
    liquid = Stream(LIQUID)
    rate = Input("kg_s", "Flow", 8)

    def equations(self):
        yield "flow", self.liquid.flow == self.rate


class Split(Component):
    feed, left, right = Inlet(LIQUID), Outlet(LIQUID), Outlet(LIQUID)

    def equations(self):
        yield "mass", self.feed.flow == self.left.flow + self.right.flow
        yield "share", self.left.flow == self.feed.flow / 4


class Join(Component):
    left, right, out = Inlet(LIQUID), Inlet(LIQUID), Outlet(LIQUID)

    def equations(self):
        yield "mass", self.out.flow == self.left.flow + self.right.flow


class Loop(Assembly):
    def __init__(self):
        self.pump, self.split, self.join = Pump(), Split(), Join()

    def equations(self):
        yield connect(self.join.out, self.pump.liquid, self.split.feed)
        yield connect(self.split.left, self.join.left)
        yield connect(self.split.right, self.join.right)


def written(equations, base=Component, **members):
    return compile_model(type("Written", (base,), {"equations": equations, **members})(), "box")


def steady(dae, **given):
    p = dae.parameters(given)
    return dae.named(SteadySolver(dae).solve(p), p)


def test_a_closed_loop_of_flows_loses_its_redundant_balance():
    dae = compile_model(Loop(), "loop")
    assert not dae.unknowns
    assert steady(dae)["join.right_kg_s"] == 6


def test_a_closed_loop_of_inventories_keeps_its_charge():
    values = steady(compile_model(Ring(), "ring"), **{"b.lag_s": 90})
    assert (values["a.mass_kg"], values["b.mass_kg"]) == pytest.approx((2, 18))


def test_one_model_rates_sizes_and_runs_in_time():
    dae = compile_model(Tank(), "tank")
    p = dae.parameters({"tank.feed_kg_s": 2})
    assert steady(dae, **{"tank.feed_kg_s": 2})["tank.mass_kg"] == pytest.approx(20)
    assert dae.named(*size(dae, p, ["tank.lag_s"], {"tank.mass_kg": 900}))["tank.lag_s"] == pytest.approx(450)
    w = dae.start_vector(p)
    assert Integrator(dae, w, 1e-9).step(w, p, 10)[0] == pytest.approx(20 - 15 / math.e)


def test_an_index_1_dae():
    def equations(self):
        yield "decay", der(self.x) == -self.z
        yield "implicit", exp(self.z) == exp(self.x)

    dae = written(equations, x=State("", "x", 1), z=Variable("", "z"))
    assert [signal.name for signal in dae.algebraics] == ["box.z"]
    p, w = np.zeros(0), np.array([1.0, 5.0])
    assert Integrator(dae, w, 1e-9).step(w, p, 2) == pytest.approx([math.exp(-2)] * 2, rel=1e-5)


def test_an_algebraic_loop_is_torn_to_one_unknown():
    def equations(self):
        yield "one", self.a == 2 * self.b
        yield "two", self.b == self.c + 1
        yield "three", self.c == 11 - self.a

    dae = written(equations, **{name: Variable("", name) for name in "abc"})
    assert len(dae.algebraics) == 1
    assert steady(dae) == pytest.approx({"box.a": 8, "box.b": 4, "box.c": 3})


def test_der_of_an_expression_and_nested_names():
    class Cell(Component):
        x = State("", "x", 1)
        gain = Parameter("", "gain", 1)

        def equations(self):
            yield "growth", der(self.x**2) == self.gain

    class Stack(Component):
        def __init__(self):
            self.cells = [Cell(), Cell()]

        def equations(self):
            yield assign(self.cells[1].gain, 8 * self.cells[0].gain)

    dae = compile_model(Stack(), "stack")
    assert [signal.name for signal in dae.knowns] == ["stack.cell_1.gain"]
    p = dae.parameters({})
    w = dae.start_vector(p)
    assert Integrator(dae, w, 1e-9).step(w, p, 3) == pytest.approx([2, 5], rel=1e-6)


def too_few(self):
    yield "sum", self.a + self.b == 1


def too_many(self):
    yield "first", self.a == 1
    yield "second", self.a * 2 == 3
    yield "other", self.b == 0


def no_equality(self):
    yield "sum", self.a + self.b


def rate_of_a_variable(self):
    yield "rate", der(self.a) == 1


@pytest.mark.parametrize(
    ("equations", "words"),
    [
        (too_few, ["under-specified", "1 condition too few", "box.a", "box.b", "'box: sum'"]),
        (too_many, ["over-specified", "'box: first'", "'box: second'", "unknowns: box.a."]),
        (no_equality, ["box yields", "a == b"]),
        (rate_of_a_variable, ["box.a", "State"]),
    ],
)
def test_a_faulty_model_is_explained_by_name(equations, words):
    with pytest.raises(InputError) as error:
        written(equations, a=Variable("", "a"), b=Variable("", "b"))
    assert [word for word in words if word not in str(error.value)] == []


def test_states_tied_together_are_refused():
    def equations(self):
        yield "x", der(self.x) == self.q
        yield "y", der(self.y) == -self.q
        yield "tie", self.x == 2 * self.y

    with pytest.raises(InputError, match=r"'box: tie'.*index 1"):
        written(equations, x=State("", "x"), y=State("", "y"), q=Variable("", "q"))


@pytest.mark.parametrize(
    ("wiring", "words"),
    [
        (lambda s: [connect(s.a.feed, s.b.feed)], "against the flow"),
        (lambda s: [connect(s.a.drain, s.b.feed), connect(s.a.drain, s.a.feed)], "a second time"),
        (lambda s: [connect(s.a.drain, s.vent)], "joins liquid to gas"),
        (lambda s: [connect(s.a.drain, Tank().feed)], "not one of its parts"),
    ],
)
def test_faulty_connections(wiring, words):
    with pytest.raises(InputError, match=words):
        written(wiring, Ring, vent=Outlet(GAS))


def test_a_default_outside_its_range_is_refused():
    with pytest.raises(InputError, match=r"tank\.lag_s must be at least 0\.1 s, not -5"):
        compile_model(Tank(lag=-5), "tank")


def test_an_unconnected_port_is_named():
    with pytest.raises(InputError, match=r"no value for tank\.feed_kg_s"):
        steady(compile_model(Tank(), "tank"))


@pytest.mark.parametrize(
    ("rate", "words"),
    [
        (lambda x: 1 + x * x, "furthest from holding are 'box: balance'"),
        (lambda x: 0 * x + 1e-3, "furthest from holding are 'box: balance'"),
        (lambda x: log(x - 5), "give no number: 'box: balance'"),
    ],
)
def test_a_failed_solve_names_the_equation(rate, words):
    def equations(self):
        yield "balance", der(self.x) == rate(self.x)

    with pytest.raises(SolveError, match=words):
        steady(written(equations, x=State("", "x", 1)))


def test_faulty_designs():
    dae = compile_model(Tank(), "tank")
    p = dae.parameters({"tank.feed_kg_s": 2})
    with pytest.raises(InputError, match=r"under-specified.*tank\.lag_s"):
        size(dae, p, ["tank.lag_s"], {})
    with pytest.raises(SolveError, match=r"tank\.lag_s = 0\.1"):
        size(dae, p, ["tank.lag_s"], {"tank.mass_kg": 0.01})
