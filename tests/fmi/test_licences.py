import zipfile

from tests.helpers import ROOT
from twin.fmi.bundle import bundle
from twin.fmi.export import Options
from twin.fmi.licences import licences
from twin.fmi.plan import load_plan


def test_an_fmu_carries_the_notices_of_what_is_in_it(tmp_path):
    (path,) = bundle(load_plan("store"), Options(), tmp_path, with_ssp=False)
    folder = zipfile.Path(path, "documentation/licenses/")
    texts = {file.name: file.read_text(encoding="utf-8") for file in folder.iterdir()}
    assert texts["plant-twin.txt"] == (ROOT / "LICENSE").read_text(encoding="utf-8")
    assert texts["fmi.txt"].startswith("Copyright (C) 2008-2011 MODELISAR")
    assert "POSSIBILITY OF SUCH DAMAGE" in texts["fmi.txt"]
    assert all(name in texts["license.txt"] for name in texts.keys() - {"license.txt"})


def test_a_windows_binary_needs_more():
    more = licences(3, ["linux", "windows"])
    assert b"Zope Public License" in more["documentation/licenses/mingw-w64.txt"]
    assert b"Lucent" in more["documentation/licenses/gdtoa.txt"]
    assert "documentation/licenses/gdtoa.txt" not in licences(3, ["linux"])
