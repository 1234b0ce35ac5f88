import pytest

from tests.page.browser import Screen, chromium, keep_live
from tests.service.rig import Rig


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def screen(browser):
    """A page that must end without a word on its console."""
    with browser.new_context(viewport={"width": 1920, "height": 1080}, timezone_id="America/Sao_Paulo") as context:
        opened = Screen(context.new_page())
        yield opened
        assert opened.console == []


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    """Two sets with half an hour at the design point."""
    with Rig(tmp_path_factory.mktemp("rig"), ("1", "2")) as made, made.serving() as made.api:
        keep_live(made)
        made.sample(count=30)
        yield made
