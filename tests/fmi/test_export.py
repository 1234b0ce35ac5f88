"""Our FMUs in other people's hands: FMPy's own drivers, in place of our master."""

import io
import itertools
import json
import os
import re
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import fmpy
import numpy as np
import pytest
from fmpy.build import build_platform_binary
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

import twin
from tests.helpers import ROOT, edited, system_program, twin_command
from twin import cache
from twin.fmi.description import model_description
from twin.fmi.plan import load_plan

MARGIN, COOLING, COLD = "chiller.crystallization_margin_K", "chiller.cooling_kW", "chiller.cooling_water_in_C"
versions = pytest.mark.parametrize("version", [2, 3])

WITHOUT_TWIN = """
import json, sys
sys.modules.update(twin=None, casadi=None)  # importing either now fails
import fmpy
kinds = "CoSimulation", "ModelExchange"
ends = [fmpy.simulate_fmu(path, fmi_type=kind)[-1] for path in sys.argv[1:] for kind in kinds]
print(json.dumps([{name: end[name] for name in end.dtype.names[1:]} for end in ends]))
"""

CONTINUE = """
import sys, fmpy
path, saved = sys.argv[1:]
description = fmpy.read_model_description(path)
fmu = fmpy.instantiate_fmu(fmpy.extract(path, saved + ".fmu"), description, "CoSimulation")
two = description.fmiVersion == "2.0"
fmu.setFMUState((fmu.deSerializeFMUstate if two else fmu.deserializeFMUState)(open(saved, "rb").read()))
for time in range(3600, 7200, 60):
    fmu.doStep(time, 60)
print((fmu.getReal if two else fmu.getFloat64)([v.valueReference for v in description.modelVariables]))
"""


class Instance:
    def __init__(self, path, folder, start=0.0, **values):
        self.description, self.messages = fmpy.read_model_description(path), []
        self.two = self.description.fmiVersion == "2.0"
        self.references = {v.name: v.valueReference for v in self.description.modelVariables}

        def logger(*arguments):
            self.messages.append(arguments[-1].decode())

        self.fmu = fmpy.instantiate_fmu(fmpy.extract(path, folder), self.description, "CoSimulation", logger=logger)
        self.initialise(start, values)

    def initialise(self, start, values):
        self.time = start
        self.set(values)
        if self.two:
            self.fmu.setupExperiment(startTime=start)
        self.fmu.enterInitializationMode(**({} if self.two else {"startTime": start}))
        self.fmu.exitInitializationMode()

    def set(self, values):
        (self.fmu.setReal if self.two else self.fmu.setFloat64)(
            [self.references[n] for n in values], list(values.values())
        )

    def get(self, *names):
        return (self.fmu.getReal if self.two else self.fmu.getFloat64)(
            [self.references[n] for n in names or self.references]
        )

    def run(self, seconds, step=60):
        for _ in range(round(seconds / step)):
            self.fmu.doStep(self.time, step)
            self.time += step

    def saved(self):
        return (self.fmu.serializeFMUstate if self.two else self.fmu.serializeFMUState)(self.fmu.getFMUState())

    @contextmanager
    def refusing(self, words):
        with pytest.raises(FMICallException):
            yield
        assert words in self.messages[-1]


@pytest.fixture
def chiller(export, tmp_path):
    made = []

    def make(version=2, steady=False, start=0.0, **values):
        path = export("single-effect", version=version, steady=steady) / "single-effect.fmu"
        made.append(Instance(path, tmp_path / str(len(made)), start, **values))
        return made[-1]

    yield make
    for instance in made:
        instance.fmu.freeInstance()


@pytest.mark.parametrize(
    ("model", "version", "steady"),
    [
        *itertools.product(["single-effect", "store"], [2, 3], [False, True]),
        # Each form of these is slow to compile. The tower is one of the plant's units.
        ("linhares", 2, False),
        ("linhares", 3, True),
        ("turbo-compression", 2, False),
        ("truck-cabin", 2, False),
    ],
)
def test_every_fmu_is_valid_and_runs_without_twin(export, model, version, steady, tmp_path):
    paths = sorted(export(model, version=version, steady=steady).glob("*.fmu"))
    assert len(paths) == (9 if model == "linhares" else 1)
    assert [problem for path in paths for problem in validate_fmu(str(path))] == []
    done = subprocess.run(
        [sys.executable, "-I", "-c", WITHOUT_TWIN, *paths], capture_output=True, cwd=tmp_path, check=True
    )
    point = twin.load(model).steady({})
    for end in json.loads(done.stdout):
        assert end == pytest.approx({name: point[name] for name in end}, rel=1e-5, abs=1e-5)


@versions
def test_it_agrees_with_cvode_and_with_itself_at_any_step(export, chiller, version):
    ends = []
    for step in (1, 54, 900):
        instance = chiller(version)
        instance.set({COLD: 24, "chiller.hot_water_in_C": 88})
        instance.run(2700, step)
        ends.append(instance.get(COOLING, MARGIN, "evaporator.pool_kg"))
    assert ends[1] == pytest.approx(ends[0], rel=1e-3)
    assert ends[2] == pytest.approx(ends[0], rel=1e-3)

    change = np.array([(0, 31.8), (60, 31.8), (60, 24), (900, 24)], dtype=[("time", float), (COLD, float)])
    path = export("single-effect", version=version, steady=False) / "single-effect.fmu"
    ours, cvode = (
        fmpy.simulate_fmu(path, fmi_type=kind, input=change, stop_time=900, output_interval=20, **more)
        for kind, more in (
            ("CoSimulation", {}),
            ("ModelExchange", {"relative_tolerance": 1e-8, "record_events": False}),
        )
    )
    times = np.arange(80, 900, 20)
    for name in (COOLING, MARGIN, "chiller.driving_heat_kW"):
        assert np.ptp(ours[name]) > 0.03 * ours[name][0]
        assert np.interp(times, ours["time"], ours[name]) == pytest.approx(
            np.interp(times, cvode["time"], cvode[name]), rel=1e-3
        )


@versions
def test_a_saved_state_goes_on_exactly_in_a_new_process(export, chiller, version, tmp_path):
    instance = chiller(version)
    instance.set({"absorber.cleanliness_pct": 80})
    instance.run(3540)
    instance.set({COLD: 24})
    instance.run(60)
    (tmp_path / "state").write_bytes(instance.saved())
    instance.run(3600)
    path = export("single-effect", version=version, steady=False) / "single-effect.fmu"
    done = subprocess.run([sys.executable, "-c", CONTINUE, path, tmp_path / "state"], capture_output=True, check=True)
    assert json.loads(done.stdout) == instance.get()


def test_a_state_from_another_build_is_refused_in_words(chiller):
    foreign, instance = chiller(steady=True).saved(), chiller()
    with instance.refusing("another build"):
        instance.fmu.deSerializeFMUstate(foreign)
    with instance.refusing("cut short"):
        instance.fmu.deSerializeFMUstate(instance.saved()[:-9])


@versions
def test_parameters_can_be_tuned_and_a_reset_undoes_it(chiller, version):
    instance, change = chiller(version), {"absorber.cleanliness_pct": 70, COLD: 28}
    fresh = instance.get()
    instance.set(change)
    instance.run(4 * 3600, 900)
    assert instance.get(COOLING) == pytest.approx([twin.load("single-effect").solve(change)[COOLING]], rel=1e-4)
    with instance.refusing("only before initialisation ends"):
        instance.set({"evaporator.pool_kg": 1})
    with instance.refusing("solution_hx.area_m2 can be set only before"):  # it sets how much solution there is
        instance.set({"solution_hx.area_m2": 20})
    instance.fmu.reset()
    instance.initialise(0.0, {})
    assert instance.get() == fresh


@pytest.mark.parametrize("steady", [False, True])
@pytest.mark.parametrize(
    "change", [{COLD: 20}, {"chiller.hot_water_in_C": 60}, {"desorber.area_m2": 30, "chiller.solution_kg_s": 1}]
)
def test_it_finds_the_steady_state_of_other_inputs_and_sizes(chiller, steady, change):
    instance = chiller(steady=True) if steady else chiller(**change)
    instance.set(change)
    instance.run(1, 1)
    python, names = twin.load("single-effect").solve(change), (COOLING, MARGIN, "evaporator.pool_kg")
    assert instance.get(*names) == pytest.approx([python[name] for name in names], rel=1e-5)


def test_a_start_at_an_epoch_sized_time_changes_nothing(chiller):
    ends = []
    for start in (0.0, 1.7e9):
        instance = chiller(start=start)
        instance.set({COLD: 24})
        instance.run(60, 0.1)
        ends.append(instance.get(COOLING, MARGIN))
    assert ends[0] == ends[1]


@versions
@pytest.mark.parametrize("steady", [False, True])
def test_directional_derivatives_and_dependencies_match_differences(chiller, version, steady):
    instance = chiller(version, steady)
    structure = instance.description.outputs + instance.description.derivatives
    names = [unknown.variable.name for unknown in structure]
    for known in (COLD, "chiller.solution_kg_s", "chiller.hot_water_kg_s"):
        (value,), sides = instance.get(known), []
        exact = instance.fmu.getDirectionalDerivative(
            [instance.references[n] for n in names], [instance.references[known]], [1.0]
        )
        for nudge in (1e-3, -1e-3, 0):
            instance.set({known: value + nudge})
            sides.append(np.array(instance.get(*names)))
        assert exact == pytest.approx((sides[0] - sides[1]) / 2e-3, rel=1e-4, abs=1e-6)
        stated = np.array([known in [v.name for v in unknown.dependencies] for unknown in structure])
        assert np.abs(exact)[~stated].max(initial=0) < 1e-12
        assert steady or 0 < stated.sum() < len(stated) / 2


def test_instances_in_threads_do_not_disturb_each_other(export, tmp_path):
    path = export("single-effect", version=2, steady=False) / "single-effect.fmu"
    folder, description = fmpy.extract(path, tmp_path), fmpy.read_model_description(path)
    reference = {v.name: v.valueReference for v in description.modelVariables}

    def run(job):
        fmu, cold = job
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        for index in range(300):
            fmu.setReal([reference[COLD]], [cold + index % 5])
            fmu.doStep(60 * index, 60)
        return fmu.getReal([reference[COOLING]])[0]

    def jobs():  # all from one library
        return [(fmpy.instantiate_fmu(folder, description, "CoSimulation"), cold) for cold in range(22, 30)]

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(run, jobs()))
    assert together == list(map(run, jobs()))
    assert len(set(together)) == 8


def test_a_bad_value_is_refused_by_name(chiller):
    instance = chiller()
    with instance.refusing("absorber.area_m2 must be from 0.001"):
        instance.set({"absorber.area_m2": -1})
    with instance.refusing(f"{COLD} must be from -30 to 200, not 300"):
        instance.set({COLD: 300})


def test_the_description_has_units_bounds_and_nominals(export):
    description = fmpy.read_model_description(export("linhares", version=2, steady=False) / "linhares.fmu")
    variables = {v.name: v for v in description.modelVariables}
    assert all(v.unit and v.description for v in variables.values())
    humidity, area = variables["ambient.relative_humidity_pct"], variables["absorber.area_m2"]
    assert (humidity.causality, humidity.unit, float(humidity.max), float(humidity.nominal)) == ("input", "%", 100, 100)
    assert (area.causality, area.variability) == ("parameter", "tunable")
    celsius = next(unit.baseUnit for unit in description.unitDefinitions if unit.name == "degC")
    assert (celsius.K, celsius.offset) == (1, 273.15)
    assert {variables[signal.name].causality for signal in twin.load("linhares").shown} == {"output"}


def test_a_python_file_of_any_name_gives_a_valid_description(tmp_path):
    (tmp_path / "2nd-store.py").write_bytes((ROOT / "models/store.py").read_bytes())
    path = edited("models/store.toml", tmp_path, ("store.", "2nd-store."), ("design.store", "design.2nd-store"))
    description = model_description(load_plan(path).split.interface("store"), 2, "{0}", "A store", 60)
    (tmp_path / "modelDescription.xml").write_bytes(description)
    fmpy.read_model_description(tmp_path, validate_variable_names=True, validate_model_structure=True)


@versions
def test_its_sources_build_with_another_compiler(export, version, tmp_path):
    system_program("gcc")
    folder = fmpy.extract(export("cooling-tower", version=version, steady=False) / "cooling-tower.fmu", tmp_path)
    (binary,) = tmp_path.glob("binaries/*/*")
    binary.unlink()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)  # for FMPy's own CMake
        build_platform_binary(tmp_path)
    end = fmpy.simulate_fmu(folder, start_values={"tower.fan_pct": 60})[-1]
    assert end["tower.water_out_C"] == pytest.approx(
        twin.load("cooling-tower").solve({"tower.fan_pct": 60})["tower.water_out_C"]
    )
    assert "tower.fan_pct" in (tmp_path / "documentation/index.html").read_text(encoding="utf-8")


def test_the_same_input_gives_the_same_bytes_for_every_platform(tmp_path):
    platforms = [word for name in ("linux", "windows", "macos") for word in ("--platform", name)]
    archives = []
    for run in ("1", "2"):
        # Only the compiler's own libraries are shared, since they take minutes to build.
        (tmp_path / run).mkdir()
        (cache.folder() / "zig").mkdir(exist_ok=True)
        (tmp_path / run / "zig").symlink_to(cache.folder() / "zig")
        environment = os.environ | {"TWIN_CACHE": str(tmp_path / run), "PYTHONHASHSEED": run}
        assert (
            twin_command(
                "export", "cooling-tower", "-o", tmp_path / run, "--ssp", *platforms, env=environment
            ).returncode
            == 0
        )
        archives.append([(tmp_path / run / f"cooling-tower.{kind}").read_bytes() for kind in ("fmu", "ssp")])
    assert archives[0] == archives[1]
    fmu = zipfile.ZipFile(io.BytesIO(archives[0][0]))
    assert fmu.read("binaries/win64/cooling_tower.dll")[:2] == b"MZ"
    assert fmu.read("binaries/darwin64/cooling_tower.dylib")[:8] == bytes.fromhex("cafebabe00000002")
    needed = {
        tuple(map(int, v.split(b".")))
        for v in re.findall(rb"GLIBC_([\d.]+)", fmu.read("binaries/linux64/cooling_tower.so"))
    }
    assert max(needed) <= (2, 17)
