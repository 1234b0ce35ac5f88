import numpy as np
import pytest

from twin.components.coil import Coil
from twin.modelling import Component, Output, Parameter, Variable, chains
from twin.modelling.compile import compile_model
from twin.modelling.steady import SteadySolver

COIL = {
    "coil.area_m2": 2000,
    "coil.coefficient_W_m2K": 51,
    "coil.rated_air_kg_s": 15,
    "coil.rated_water_kg_s": 40,
    "coil.air_kg_s": 15,
    "coil.air_in_C": 31,
    "coil.air_in_g_kg": 22,
    "coil.air_in_kPa": 101,
    "coil.water_kg_s": 40,
    "coil.water_in_C": 7,
}


def solved(dae):
    p = dae.parameters(COIL)
    return dae.named(SteadySolver(dae).solve(p), p)


def test_a_long_coil_is_cut_into_a_sparse_one_with_the_same_solution(monkeypatch):
    cut = compile_model(Coil(30), "coil")
    monkeypatch.setattr(chains, "_CROWDED", np.inf)
    whole = compile_model(Coil(30), "coil")
    assert not whole.algebraics
    assert cut.jacobian.nnz_out(0) < whole.jacobian.nnz_out(0) / 2
    assert solved(cut) == pytest.approx(solved(whole), rel=1e-8, abs=1e-8)
    p = cut.parameters(COIL)
    assert np.abs(cut.residual(cut.start(p), p).nonzeros()[len(cut.states) :]).max() < 1e-9


def test_a_sum_may_have_thousands_of_terms():
    class Sum(Component):
        each = Parameter("kW", "", 1)
        copy = Variable("kW", "")
        total = Output("kW", "")

        def equations(self):
            yield "copy", self.copy == 2 * self.each
            yield "sum", self.total == sum([self.each, self.copy] * 1000)

    dae = compile_model(Sum(), "sum")
    assert dae.named(np.zeros(0), dae.parameters({}))["sum.total_kW"] == 3000
