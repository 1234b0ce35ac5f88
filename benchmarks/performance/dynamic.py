"""The single-effect chiller with inlets that change every 60 s: in our co-simulation, and in two other integrators."""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import closing, redirect_stdout
from functools import partial

import numpy as np
from fmpy import simulate_fmu
from fmpy.fmi2 import FMU2Model
from fmpy.simulation import Input
from fmpy.sundials import CVodeSolver
from scipy.integrate import BDF
from timing import Row, faster, in_turn

from twin.fmi.contents import Contents
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.export import Options
from twin.fmi.plan import Plan, load_plan

STEP, STEPS, LAPS = 60.0, 60, 20
INPUTS = [f"chiller.{stream}_water_in_C" for stream in ("hot", "cooling", "chilled")]
RESULTS = [name.replace("_in_", "_out_") for name in INPUTS] + ["chiller.crystallization_margin_K"]
_RATED = np.array([95, 31.8, 12])
INLETS = np.vstack([_RATED, _RATED + [2, 1, 0.5] * np.random.default_rng(0).uniform(-1, 1, (STEPS - 1, 3))]).tolist()
TOLERANCES = 10 ** np.arange(-2.5, -8, -0.25)

Advance = Callable[[float], None]
"""By one step, from this time."""


class Exchange:
    """The model-exchange FMU. It gives both peers their rates in native code, as our own integrator has them."""

    def __init__(self, plan: Plan) -> None:
        (path,) = plan.split.fmus(plan.split.daes, Options()).values()
        self._contents = contents = Contents(path)
        self.description = description = contents.description
        self.fmu = FMU2Model(
            guid=description.guid,
            modelIdentifier=description.modelExchange.modelIdentifier,
            unzipDirectory=str(contents.folder),
        )
        self.fmu.instantiate()
        self._inputs, self._results = ([contents.terminals[n].reference for n in names] for names in (INPUTS, RESULTS))

    def close(self) -> None:
        self.fmu.freeInstance()

    def simulate(self, tolerance: float) -> np.ndarray:
        """As a user of FMPy runs it, but for loading."""
        times = STEP * np.repeat(np.arange(STEPS + 1), 2)[1:-1]  # two rows at one time make a jump
        signals = np.rec.fromarrays([times, *np.repeat(INLETS, 2, axis=0).T], names=["time", *INPUTS])
        self.fmu.reset()
        with redirect_stdout(None):  # it warns of each input that keeps its start value
            record = simulate_fmu(
                self._contents.folder,
                model_description=self.description,
                fmu_instance=self.fmu,
                fmi_type="ModelExchange",
                solver="CVode",
                relative_tolerance=tolerance,
                stop_time=STEP * STEPS,
                output_interval=STEP,
                input=signals,
                output=RESULTS,
            )
        before_jumps = np.unique(record["time"], return_index=True)[1][1:]
        return np.column_stack([record[name][before_jumps] for name in RESULTS])

    def run(self, integrator: Callable[["Exchange", float], Advance], tolerance: float) -> np.ndarray:
        fmu, found = self.fmu, []
        fmu.reset()
        fmu.setupExperiment()
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        fmu.enterContinuousTimeMode()
        advance = integrator(self, tolerance)
        for number, inlets in enumerate(INLETS):
            fmu.setReal(self._inputs, inlets)
            advance(number * STEP)
            found.append(fmu.getReal(self._results))
        return np.array(found)


def cvode(model: Exchange, tolerance: float) -> Advance:
    """The solver of `simulate_fmu`, restarted at each jump as there, without that function's other work."""
    fmu = model.fmu
    solver = CVodeSolver(
        nx=model.description.numberOfContinuousStates,
        nz=0,
        get_x=fmu.getContinuousStates,
        set_x=fmu.setContinuousStates,
        get_dx=fmu.getDerivatives,
        get_z=fmu.getEventIndicators,
        get_nominals=fmu.getNominalsOfContinuousStates,
        set_time=fmu.setTime,
        input=Input(fmu, model.description, None),
        startTime=0.0,
        relativeTolerance=tolerance,
        maxNumSteps=100_000,
    )

    def advance(time: float) -> None:
        solver.reset(time)
        solver.step(time, time + STEP)

    return advance


def bdf(model: Exchange, tolerance: float) -> Advance:
    """The solver of `solve_ivp`, without the record that it keeps of each step."""
    fmu, derivatives = model.fmu, [unknown.variable for unknown in model.description.derivatives]
    of, by = [v.valueReference for v in derivatives], [v.derivative.valueReference for v in derivatives]
    count = len(of)
    states, rates, nominal = arrays = np.zeros((3, count))
    to_states, to_rates, to_nominal = (array.ctypes.data_as(ctypes.POINTER(ctypes.c_double)) for array in arrays)
    fmu.getNominalsOfContinuousStates(to_nominal, count)

    def put(x: np.ndarray) -> None:
        states[:] = x
        fmu.setContinuousStates(to_states, count)

    def rate(_: float, x: np.ndarray) -> np.ndarray:
        put(x)
        fmu.getDerivatives(to_rates, count)
        return rates.copy()

    def jacobian(_: float, x: np.ndarray) -> np.ndarray:
        put(x)
        return np.transpose([fmu.getDirectionalDerivative(of, [state], [1.0]) for state in by])

    def advance(time: float) -> None:
        fmu.getContinuousStates(to_states, count)
        solver = BDF(rate, time, states.copy(), time + STEP, rtol=tolerance, atol=tolerance * nominal, jac=jacobian)
        while solver.status == "running":
            solver.step()
        assert solver.status == "finished"
        put(solver.y)

    return advance


def rows() -> Iterator[Row]:
    plan = load_plan("single-effect")
    with CoSimulation(plan) as running, closing(Exchange(plan)) as exchange:
        start, set_inlets, read = running.state(), running.setter(INPUTS), running.reader(RESULTS)

        def ours() -> np.ndarray:
            running.restore(start)
            found = []
            for inlets in INLETS:
                set_inlets(inlets)
                running.advance(STEP)
                found.append(read().tolist())
            return np.array(found)

        reference = exchange.run(cvode, 1e-11)
        our_error, peers = np.abs(ours() - reference).max(), []
        for peer in (partial(exchange.run, bdf), exchange.simulate, partial(exchange.run, cvode)):
            errors = {}
            for tolerance in TOLERANCES:  # the tightest at which it is still no more accurate than we are
                error = np.abs(peer(tolerance) - reference).max()
                if errors and error < our_error:
                    break
                errors[tolerance] = error
            else:
                raise AssertionError(f"A peer stays {error:.2g} K from the reference, so it runs another problem.")
            tolerance, error = errors.popitem()
            peers.append((partial(peer, tolerance), error))
        our, *theirs = in_turn(lambda: [ours() for _ in range(LAPS)], *(work for work, _ in peers))
    works = ("60 s of the dynamic chiller, after a jump of its inlets", "The same", "The same")
    names = ("SciPy's BDF, exact Jacobian", "The FMU under FMPy's CVODE", "That CVODE alone, with no `simulate_fmu`")
    for work, name, their, (_, error), target in zip(works, names, theirs, peers, (100, 5, 0), strict=True):
        accuracy = f"Largest error {1e3 * our_error:.2g} mK; the peer's {1e3 * error:.2g} mK"
        yield faster(work, our / LAPS / STEPS, name, their / STEPS, target, accuracy)
