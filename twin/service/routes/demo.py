"""The demo's hand on its simulated plant. `twin serve` has none of the routes that change anything here."""

from typing import Protocol

from fastapi import APIRouter, FastAPI, HTTPException, Request
from pydantic import BaseModel, ConfigDict, Field

from twin.errors import InputError
from twin.service.routes.common import Operator, SetId, refusals

router = APIRouter()
_controls = APIRouter(responses=refusals(404))


class Meddling(BaseModel):
    """What is being done to one simulated set."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    faults: list[str] = []
    orders: dict[str, float] = Field(default={}, description="Setpoints in the place of its daily plan")


class Demo(BaseModel):
    speed: float
    faults: list[str] = Field(description="Those that there are")
    story: Meddling = Field(description="What brings the margin down in about an hour of the plant's")
    sets: dict[str, Meddling]


class Plant(Protocol):
    demo: Demo

    def meddle(self, set_id: str, faults: list[str] | None, orders: dict[str, float] | None) -> None: ...


def add_controls(app: FastAPI, plant: Plant) -> None:
    app.state.simulated_plant = plant
    app.include_router(_controls)


@router.get("/api/demo")
async def demo(request: Request) -> Demo | None:
    """Null unless this is `twin demo`."""
    plant: Plant | None = getattr(request.app.state, "simulated_plant", None)
    return plant.demo if plant else None


@_controls.patch("/api/demo/sets/{id}")
def meddle(request: Request, caller: Operator, set_id: SetId, meddling: Meddling) -> Demo:
    """Each field that is given takes the place of the one before."""
    plant: Plant = request.app.state.simulated_plant
    given = meddling.model_dump(exclude_unset=True)
    try:
        plant.meddle(set_id, given.get("faults"), given.get("orders"))
    except InputError as error:
        raise HTTPException(422, str(error)) from None
    return plant.demo
