"""Requests made up from the twin's own schema, against a twin of the test's own on loopback."""

import math
import os
import subprocess
import sys

from tests.service.rig import Rig
from twin.service.access.logins import add_token
from twin.service.access.roles import Role
from twin.service.live import LiveTwin

CHECKS = "not_a_server_error,ignored_auth,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_no_request_gives_a_server_error_an_undeclared_answer_or_data_without_a_login(tmp_path, monkeypatch):
    monkeypatch.setattr(LiveTwin, "patience", math.inf)  # or /healthz would rightly give 503 in a long run
    token = add_token(tmp_path / "logins.toml", "script", Role.OPERATOR)
    with Rig(tmp_path) as rig, rig.serving() as api:
        rig.sample(count=45)
        examples = os.environ.get("SCHEMATHESIS_EXAMPLES", "10")
        phases = "examples,fuzzing" if examples == "10" else "examples,coverage,fuzzing,stateful"
        command = [sys.executable, "-m", "schemathesis.cli", "run", str(api.base_url.join("/openapi.json"))]
        command += ["-H", f"Authorization: Bearer {token}", "--checks", CHECKS, "--phases", phases, "--seed", "1"]
        done = subprocess.run([*command, "-n", examples], cwd=tmp_path, capture_output=True, text=True, timeout=1200)
    print(done.stdout, done.stderr)
    assert done.returncode == 0
    assert " passed" in done.stdout
