"""The public surface. A name may be added here; none may go, and no call that works may stop working."""

import inspect

import pytest

import twin
from twin import media, modelling

NAMES = {
    twin: "InputError Model Optimum Solution SolveError TwinError load media optimise simulate",
    modelling: "Assembly Caution Component Equations Field Inlet Input Inventory Medium Outlet Output Parameter State "
    "Stream Variable assign connect der start",
    media: "ammonia_water exhaust humid_air libr refrigerants water",
    media.ammonia_water: "bubble_pressure bubble_temperature dew_temperature enthalpy entropy equilibrium flash "
    "liquid_density liquid_enthalpy vapour_enthalpy",
    media.exhaust: "Composition Fuel burn enthalpy entropy fuel temperature",
    media.humid_air: "dew_point dry_air_density enthalpy entropy humidity relative_humidity temperature wet_bulb",
    media.libr: "boiling_temperature crystallization_temperature density enthalpy entropy heat_capacity pressure",
    media.refrigerants: "SHIPPED Isobar Phase Refrigerant refrigerant",
    media.water: "conductivity density enthalpy entropy saturation_pressure saturation_temperature temperature "
    "vapour_enthalpy vapour_entropy viscosity",
}
CALLS = {
    twin.load: "(model, *, as_published=False)",
    twin.Model.solve: "(self, values=None, *, rate=False, near=None)",
    twin.Model.sweep: "(self, values, *, rate=False)",
    twin.optimise: "(model, objective, values=None, *, as_published=False, weather=None, typical=6, seed=0, starts=2, "
    "**reading)",
    twin.simulate: "(model, values=None, *, weather=None, history=None, hours=None, scenario=None, estimate=True, "
    "**reading)",
}


@pytest.mark.parametrize("module", NAMES, ids=lambda module: module.__name__)
def test_the_names(module):
    assert [name for name in module.__all__ if hasattr(module, name) and name in dir(module)] == NAMES[module].split()


@pytest.mark.parametrize("function", CALLS, ids=lambda function: function.__name__)
def test_the_calls_are_typed_and_stay(function):
    parameters = inspect.signature(function).parameters
    assert str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters.values()])) == CALLS[function]
    assert function.__annotations__.keys() == {*parameters, "return"} - {"self"}


def test_a_solution_is_a_table_with_its_warnings():
    point = twin.load("single-effect").solve({"chiller.solution_kg_s": 40_000})
    assert "chiller.solution_kg_s is 40000, where single-effect has" in point.warnings[-1]
    point.warnings.append("a < b")
    assert "<b>Warning:</b> a &lt; b" in point._repr_html_()
    for text in (repr(point), point._repr_html_()):
        assert all(word in text for word in ("chiller.cooling_kW", f"{point['chiller.driving_heat_kW']:.0f}", "°C"))


def test_a_study_gives_its_objective_structure_and_values():
    best = twin.optimise("chiller-50kw", "area", starts=1)
    assert best.objective == pytest.approx(best.values["design.area_m2"])
    assert best.objective < twin.load("chiller-50kw").solve()["design.area_m2"]
    assert best.structure == {"conventions": "physical"}
    assert "design.area_m2" in repr(best).splitlines()[1]
    assert "<table>" in best._repr_html_()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: twin.optimize, "Did you mean optimise"),
        (lambda: twin.simulate("store", hours=1, timezone="UTC"), "Did you mean time_zone"),
        (lambda: twin.optimise("chiller-50kw", "area", starts=0), "at least 1"),
        (lambda: twin.load("single-effect").solve({"cooling_watr": "parallel"}), "Did you mean cooling_water"),
        (lambda: twin.load("single-effect").solve()["cop"], r"Did you mean chiller.cop\?"),
        (lambda: twin.load("store").solve({"store.Flow_kg_s": 1}), r"Did you mean store.flow_kg_s\?"),
        (lambda: twin.load("store").solve({"store.outside_C": -300}), "above -273.15 °C"),
    ],
)
def test_a_slip_is_answered(call, words):
    with pytest.raises((twin.InputError, AttributeError, KeyError), match=words):
        call()
