import os
import re

from tests.helpers import twin_command


def test_a_console_without_a_degree_sign_gets_the_numbers():
    done = twin_command("solve", "cooling-tower", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0, done.stderr
    assert re.search(r"tower\.water_out_C +31\.\d+ +\?C", done.stdout)
