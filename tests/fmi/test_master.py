"""The master, with each back end."""

import gc
import sys
import tempfile
from dataclasses import replace

import numpy as np
import pytest

from tests.helpers import edited
from twin import InputError, SolveError
from twin.fmi.backends import fmu_unit
from twin.fmi.contents import Contents
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.master import Master, Stepping
from twin.fmi.plan import Source, load_plan
from twin.fmi.wiring import Connection

MARGIN = "chiller.crystallization_margin_K"
DUTIES = [f"{name}_kW" for name in ("chiller.cooling", "chiller.driving_heat", "chiller.rejected_heat")]
DUTIES += [f"{name}.heat_kW" for name in ("coil", "tower", "radiator", "auxiliary_hx", "exhaust_hx")]


def varied(plan, **changes):
    return replace(plan, file=plan.file.model_copy(update=changes))


def load_steps(plan, backend, minutes):
    """Rows of the margin and the duties, each minute, and the master's report."""
    rows = []
    with CoSimulation(plan, {"engine.demand_kW": 8545}, backend) as running:
        for minute in range(minutes):
            if minute in (5, 600):
                running.set({"engine.demand_kW": 10016 if minute == 5 else 7000})
            running.advance(60)
            rows.append(list(running.read([MARGIN, *DUTIES]).values()))
        return np.array(rows), running.report()


def test_over_a_day_the_split_plant_stays_with_the_single_fmu(plan, backend):
    whole, _ = load_steps(varied(plan, units={}), backend, 1440)
    split, report = load_steps(plan, backend, 1440)
    assert np.ptp(whole[:, 0]) > 5
    assert np.abs(split - whole)[:, 0].max() < 0.3
    assert np.abs(split / whole - 1)[:, 1:].max() < 0.005
    assert report["rollbacks"] > 0
    assert report["steps"] < 3 * 1440


def test_units_in_python_agree_with_their_compiled_selves(plan):
    mixed = plan.file.units | dict.fromkeys(("ambient", "engine", "accounts"), Source(kind="python"))
    (compiled, _), (rows, _) = load_steps(plan, "fmpy", 30), load_steps(varied(plan, units=mixed), "fmpy", 30)
    assert 0 < np.abs(rows / compiled - 1).max() < 1e-3


def test_a_closed_cosimulation_refuses_to_run(plan):
    with CoSimulation(plan) as running:
        read = running.reader([MARGIN])
    for call in (read, lambda: running.advance(60), lambda: running.set({}), running.state):
        with pytest.raises(ValueError, match="is closed"):
            call()


@pytest.mark.parametrize("scheme", ["gauss-seidel", "jacobi"])
def test_the_error_and_its_report_fall_with_a_fixed_step(plan, backend, scheme):
    whole, _ = load_steps(varied(plan, units={}), backend, 40)
    runs = [load_steps(varied(plan, tolerance=None, step_s=step, scheme=scheme), backend, 40) for step in (20, 10, 5)]
    for errors in (
        [np.abs(rows / whole - 1).max() for rows, _ in runs],
        [report["coupling_error"] for _, report in runs],
        [abs(report["energy_lost_kWh"]) for _, report in runs],
    ):
        assert 0 < errors[2] < 0.7 * errors[1] < 0.5 * errors[0]


def test_the_energy_lost_at_a_cut_is_half_a_step_of_the_change(plan, linhares):
    _, report = load_steps(varied(plan, tolerance=None, step_s=20, scheme="jacobi"), "fmpy", 60)
    rise = (
        linhares.solve()["engine.jacket_heat_kW"] - linhares.solve({"engine.demand_kW": 8545})["engine.jacket_heat_kW"]
    )
    assert report["energy_lost_by_cut_kWh"]["jacket.heat_kW"] == pytest.approx(rise * 10 / 3600, rel=0.01)
    assert len(report["energy_lost_by_cut_kWh"]) == 15


@pytest.fixture
def stores(export, backend):
    """Two steady stores, a and b. The water leaves each at very nearly the temperature at which it enters."""
    contents = Contents(export("store", steady=True) / "store.fmu")
    units = {name: fmu_unit(name, contents, backend) for name in "ab"}
    yield units
    for unit in units.values():
        unit.slave.close()


def value(unit, name):
    return unit.slave.reader([unit.terminals[name]])()[0]


# The gain of a is wall * (outside - T). Fed back with a loop gain of about -3, plain iteration diverges.
LOOP = [
    Connection(("a", "store.gain_kW"), ("b", "store.water_in_C"), factor=3.0, convert=False),
    Connection(("b", "store.gain_kW"), ("a", "store.water_in_C"), factor=-7.0, offset=30.0, convert=False),
]


@pytest.mark.parametrize("scheme", ["gauss-seidel", "jacobi"])
def test_an_algebraic_loop_is_solved(stores, scheme):
    a, b = stores.values()
    master = Master(stores, [LOOP[0], replace(LOOP[1], offset=80.0)], Stepping(scheme=scheme))
    master.start()
    for outside in (30.0, 31.0):
        a.slave.writer([a.terminals["store.outside_C"]])(np.array([outside]))
        master.advance(60)
        assert value(b, "store.water_in_C") == pytest.approx(3 * value(a, "store.gain_kW"), abs=1e-5)
        assert value(a, "store.water_in_C") == pytest.approx(80 - 7 * value(b, "store.gain_kW"), abs=1e-5)


def test_a_loop_that_cannot_be_repeated_is_refused_by_name(stores):
    stores["b"].can_roll_back = False
    with pytest.raises(
        InputError, match=r"algebraic loop: store\.gain_kW of a -> store\.water_in_C of b.*b cannot repeat"
    ):
        Master(stores, LOOP, Stepping())


@pytest.mark.parametrize(
    ("connections", "words"),
    [
        ([Connection(("a", "store.gain_kW"), ("b", "store.water_in_C"))], "kW cannot be converted to degC"),
        ([Connection(("a", "store.flow_kg_s"), ("b", "store.flow_kg_s"))], "from an output to an input"),
        ([Connection(("a", "store.gian_kW"), ("b", "store.flow_kg_s"))], "Did you mean store.gain_kW"),
        ([LOOP[0], LOOP[0]], "feeds already"),
    ],
)
def test_connections_are_checked(stores, connections, words):
    with pytest.raises(InputError, match=words):
        Master(stores, connections, Stepping())


def test_a_refused_input_names_the_unit_the_time_and_the_variable(stores):
    master = Master(stores, [LOOP[0]], Stepping())
    master.start()
    master.advance(120)
    stores["a"].slave.writer([stores["a"].terminals["store.outside_C"]])(np.array([900.0]))
    with pytest.raises(SolveError, match=r"unit b failed at t = 120 s.*store\.water_in_C must be from 0 to 95"):
        master.advance(60)


def test_a_run_leaves_no_files_behind(backend, tmp_path, monkeypatch):
    plan = load_plan("store")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    for _ in range(5):
        with CoSimulation(plan, {}, backend) as running:
            running.advance(60)
            assert list(tmp_path.iterdir())
    del running
    gc.collect()
    assert list(tmp_path.iterdir()) == []


def test_without_pyfmi_the_flag_says_how_to_get_it(plan, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyfmi", None)
    monkeypatch.delitem(sys.modules, "twin.fmi.pyfmi_backend", raising=False)
    with pytest.raises(InputError, match="conda install -c conda-forge pyfmi"):
        CoSimulation(plan, {}, "pyfmi")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('coil = "fmu"', 'coyl = "fmu"', "Did you mean coil"),
        ('coil = "fmu"', "", "No unit holds coil"),
        ('ambient = "fmu"', "", "No unit gives"),
        ('coil = "fmu"', 'coil = "fmu"\nabsorber = "fmu"', "overlap"),
        ('coil = "fmu"', 'coil = "native"', "'fmu' or 'python'"),
        ("step_s = 10", 'ssp = "plant.ssp"', "(?<=toml): give either"),
        ("step_s = 10", "step_s = 0", "step_s must be above 0, not 0"),
    ],
)
def test_a_faulty_cosimulation_file_is_explained(tmp_path, old, new, words):
    with pytest.raises(InputError, match=rf"linhares\.toml.*{words}"):
        CoSimulation(load_plan(edited("fmus/linhares.toml", tmp_path, (old, new))))


def test_a_bare_fmu_is_told_where_it_belongs(export):
    with pytest.raises(InputError, match=r"store\.fmu is an FMU.*\[units\]"):
        load_plan(export("store") / "store.fmu")
