from tests.helpers import eventually
from tests.service.rig import Rig
from twin.samples import UNKNOWN, Value
from twin.service.routes.advice import advice_of


def test_advice_is_withdrawn_when_the_plant_is_not_where_its_model_is(tmp_path):
    with Rig(tmp_path, advice=True) as rig:
        rig.sample()
        eventually(lambda: advice_of(rig.twin, "1").setpoints)
        rig.sample({"ambient.pressure_kPa": UNKNOWN})
        assert "ambient.pressure_kPa" in advice_of(rig.twin, "1").reason
        rig.sample({"chiller.hot_water_in_C": Value(125.0)}, 40)
        assert "margin is short" in advice_of(rig.twin, "1").reason
