"""Components with ports, parameters, states and acausal equations. Knows no thermodynamics.

The names in `__all__` are public: they are what a user's own component is written with.
"""

from twin.modelling.component import Assembly, Component
from twin.modelling.declarations import Caution, Input, Inventory, Output, Parameter, State, Variable
from twin.modelling.ports import Field, Inlet, Medium, Outlet, Stream
from twin.modelling.statements import Equations, assign, connect, der, start

__all__ = [
    "Assembly",
    "Caution",
    "Component",
    "Equations",
    "Field",
    "Inlet",
    "Input",
    "Inventory",
    "Medium",
    "Outlet",
    "Output",
    "Parameter",
    "State",
    "Stream",
    "Variable",
    "assign",
    "connect",
    "der",
    "start",
]
