from contextlib import closing

from tests.helpers import eventually
from twin.connectors.connector_file import load_connector
from twin.estimation.estimator import MARGIN
from twin.samples import UNKNOWN, Sample, Value
from twin.service.live import LiveTwin


def test_advice_is_withdrawn_when_the_plant_is_not_where_its_model_is(linhares, tmp_path):
    connector, point, minutes = load_connector("linhares"), linhares.solve(), iter(range(1000))
    with closing(LiveTwin(connector, tmp_path)) as twin:
        twin.link.problem = None
        twin.worker.start()

        def reason(changes):
            time = 60.0 * next(minutes)
            twin.receive(Sample("1", time, {name: Value(point[name]) for name in connector.tags} | changes))
            eventually(lambda: "1" in twin.latest and twin.latest["1"].sample.time == time)
            return twin.why_no_advice("1")

        reason({})
        eventually(lambda: twin.advice)
        assert reason({}) is None
        assert "ambient.pressure_kPa" in reason({"ambient.pressure_kPa": UNKNOWN})
        reasons = [reason({"chiller.hot_water_in_C": Value(125.0)}) for _ in range(40)]
        assert twin.latest["1"].sample.values[MARGIN].value < 5
        assert "margin is short" in reasons[-1]
