"""The signals that the estimator gives: their names, meanings and origins."""

from collections.abc import Sequence

from twin.estimation.layout import Layout
from twin.modelling.declarations import Output, Signal
from twin.systems.model import Model

EXPECTED = ".expected"
MARGIN = "chiller.crystallization_margin_K"
TRIP_MARGIN = "chiller.trip_margin_K"
MARGIN_AHEAD = "chiller.margin_ahead_K"
TIME_TO_LIMIT = "chiller.time_to_limit_s"

_PERFORMANCE = ("chiller.cooling_kW", "chiller.driving_heat_kW", "chiller.rejected_heat_kW", "chiller.cop")


def loss_name(subject: str, unit: str) -> str:
    return f"loss.{'air' if subject.endswith('.air_kPa') else subject.partition('.')[0]}_{unit}"


class Results:
    def __init__(
        self, model: Model, layout: Layout, tags: Sequence[str], calculated: Sequence[str], plant: bool
    ) -> None:
        """`plant` says whether there is a whole plant around the chiller."""
        dae, given = model.dae, {*tags, *calculated}
        self.of_machines = [[name for name in wired.reported if name not in given] for wired in layout.wired]
        self.health = [(place, layout.traits[place]) for place in layout.health]
        estimated = [*(name for names in self.of_machines for name in names), *(trait.name for _, trait in self.health)]
        compared = (*tags, *calculated, *_PERFORMANCE) if plant else ()
        self.compared = [name for name in dict.fromkeys(compared) if name not in dae.known_index]
        wanted = dict.fromkeys((*(signal.name for signal in model.shown), *model.file.limits) if plant else ())
        self.modelled = [name for name in wanted if name not in given and name not in estimated]

        own = {
            MARGIN_AHEAD: Output("K", "Least crystallization margin in the next half hour"),
            TIME_TO_LIMIT: Output("s", "Time until the margin reaches its limit; 1800 for half an hour or more"),
        }
        for _, trait in self.health:
            own[loss_name(trait.name, "kW")] = Output(
                "kW", f"{'Net power' if plant else 'Cooling'} lost to {trait.cause}"
            )
            if plant:
                own[loss_name(trait.name, "USD_h")] = Output("USD_h", f"Earnings lost to {trait.cause}")
        self.origins = (
            dict.fromkeys((MARGIN, MARGIN_AHEAD, TIME_TO_LIMIT, *estimated, *own), "estimated")
            | dict.fromkeys(tags, "measured")
            | dict.fromkeys(calculated, "calculated")
            | dict.fromkeys((*self.modelled, *(name + EXPECTED for name in self.compared)), "model")
        )
        self.signals = {
            name: Signal(name, own[name], None, True) if name in own else dae.signal(name.removesuffix(EXPECTED))
            for name in self.origins
        }
