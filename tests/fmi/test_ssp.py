"""SSP packages, ours and others', and libcosim as an independent master."""

import importlib.util
import json
import subprocess
import sys
from pathlib import Path

import fmpy
import numpy as np
import pytest
from fmpy.ssp.ssd import read_ssd

from twin import InputError
from twin.fmi import archive
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.plan import load_plan

STEPS = 12
OSP = "http://opensimulationplatform.com/SSP/OSPAnnotations"


def libcosim(path, changes):
    """After one step of 10 s, the changes, and more steps: so in the midst of the transient."""
    if not importlib.util.find_spec("libcosimpy"):
        pytest.skip("libcosimpy has no wheel for this platform")
    script = Path(__file__).with_name("in_libcosim.py")
    done = subprocess.run(
        [sys.executable, script, path, json.dumps(changes), str(STEPS)], capture_output=True, check=True
    )
    return json.loads(next(line for line in done.stdout.splitlines() if line.startswith(b"{")))


def test_the_package_is_valid_and_runs_in_libcosim_as_it_does_here(export, backend, tmp_path):
    package, changes = (
        export("linhares", ssp=True) / "linhares.ssp",
        {"engine.demand_kW": 8000, "ambient.temperature_C": 27},
    )
    assert len(read_ssd(package, validate=True).system.elements) == 8
    (tmp_path / "run.toml").write_text(f'format = 1\nssp = "{package.as_posix()}"\nscheme = "jacobi"')
    with CoSimulation(load_plan(tmp_path / "run.toml"), {}, backend) as running:
        running.advance(10)
        running.set(changes)
        running.advance(10 * STEPS)
        ours = {name.partition(":")[2]: value for name, value in running.read(running.shown).items()}
    assert 8000 < ours["engine.electric_kW"] < 8500
    assert libcosim(package, changes) == pytest.approx(ours, rel=1e-3, abs=1e-6)


@pytest.mark.parametrize("steady", [False, True])
@pytest.mark.parametrize("model", ["linhares", "single-effect", "cooling-tower", "store"])
def test_each_fmi_2_fmu_runs_in_libcosim(export, model, steady):
    for path in export(model, version=2, steady=steady).glob("*.fmu"):
        first = next(
            v for v in fmpy.read_model_description(path).modelVariables if v.causality == "input" and float(v.start) > 2
        )
        before, after = float(first.start), 0.95 * float(first.start)
        change = np.array(
            [(0, before), (10, before), (10, after), (1e3, after)], dtype=[("time", float), (first.name, float)]
        )
        end = fmpy.simulate_fmu(path, input=change, stop_time=10 + 10 * STEPS, output_interval=10)[-1]
        assert libcosim(path, {first.name: after}) == pytest.approx(
            {n: end[n] for n in end.dtype.names[1:]}, rel=1e-3, abs=1e-6
        )


@pytest.mark.parametrize("options", [{"version": 3}, {"steady": True}])
def test_a_package_of_fmi_3_or_of_steady_units_reaches_the_steady_state(export, linhares, options):
    change = {"ambient.temperature_C": 27, "engine.demand_kW": 9000}
    with CoSimulation(load_plan(export("linhares", ssp=True, **options) / "linhares.ssp")) as running:
        running.set(change)
        running.advance(10 if options.get("steady") else 4 * 3600)  # steady units are one large algebraic loop
        shown = running.read([signal.name for signal in linhares.shown])
    point = linhares.solve(change)
    assert shown == pytest.approx({name: point[name] for name in shown}, rel=5e-3, abs=1e-3)


FOREIGN = """<SystemStructureDescription version="1.0" name="s"
 xmlns="http://ssp-standard.org/SSP1/SystemStructureDescription"
 xmlns:c="http://ssp-standard.org/SSP1/SystemStructureCommon"
 xmlns:v="http://ssp-standard.org/SSP1/SystemStructureParameterValues">
<System name="s">
 <ParameterBindings><ParameterBinding><ParameterValues><v:ParameterSet version="1.0" name="p"><v:Parameters>
  <v:Parameter name="a.store.water_in_C"><v:Real value="283.15" unit="kelvin"/></v:Parameter>
 </v:Parameters></v:ParameterSet></ParameterValues></ParameterBinding></ParameterBindings>
 <Elements><Component name="a" source="resources/a%20b.fmu"/>
  <Component name="b" source="resources/a%20b.fmu"/></Elements>
 <Connections>
  <Connection startElement="b" startConnector="store.flow_kg_s" endElement="a" endConnector="store.gain_kW"
   suppressUnitConversion="true">
   <c:LinearTransformation factor="2" offset="1"/>
  </Connection>
 </Connections>
</System>
<Units><c:Unit name="kelvin"><c:BaseUnit K="1"/></c:Unit></Units>
</SystemStructureDescription>"""


def foreign(export, folder, old="", new=""):
    files = {
        "SystemStructure.ssd": FOREIGN.replace(old, new).encode(),
        "resources/a b.fmu": (export("store") / "store.fmu").read_bytes(),
    }
    (folder / "theirs.ssp").write_bytes(archive.pack(files))
    return load_plan(folder / "theirs.ssp")


def test_bindings_and_transformations_of_another_tools_package(export, backend, tmp_path):
    with CoSimulation(foreign(export, tmp_path), {}, backend) as running:
        running.advance(60)
        entering, gain, flow = running.read(["a:store.water_in_C", "a:store.gain_kW", "b:store.flow_kg_s"]).values()
    assert entering == pytest.approx(10)
    assert flow == pytest.approx(2 * gain + 1)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("resources/a%20b.fmu", "../outside.fmu", "not a file in the package"),
        ("<Elements>", '<Elements><System name="inner"/>', "not supported"),
        ("LinearTransformation", "IntegerMappingTransformation", "not supported"),
        ('unit="kelvin"', 'unit="rankine"', "'rankine'"),
        (' startConnector="store.flow_kg_s"', "", "lacks the attribute"),
        ("</System>", "", "mismatched tag"),
        ("<ParameterBinding>", '<ParameterBinding type="text/csv">', "text/csv are not supported"),
        ("</System>", f'</System><FixedStepAlgorithm xmlns="{OSP}" baseStepSize="-1"/>', "must be above 0"),
    ],
)
def test_what_a_package_has_that_cannot_be_honoured_is_refused(export, tmp_path, old, new, words):
    with pytest.raises(InputError, match=rf"theirs\.ssp.*{words}"):
        CoSimulation(foreign(export, tmp_path, old, new))
