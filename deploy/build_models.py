"""Runs the demo until it gives advice, which leaves all that the shipped plant needs compiled in the cache."""

import json
import re
import subprocess
import sys
import time
import urllib.request

command = [sys.executable, "-m", "twin", "demo", "--port", "0"]
direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
    try:
        address = next((found[0] for line in demo.stdout if (found := re.search(r"http://\S+/", line))), None)
        deadline = time.monotonic() + 900
        while address and time.monotonic() < deadline:
            with direct.open(f"{address}api/sets/1/advice", timeout=120) as answer:
                if json.load(answer)["status"] != "withdrawn":
                    sys.exit(0)
            time.sleep(1)
        sys.exit("The demo gave no advice, so its models may not have been built.")
    finally:
        demo.terminate()
