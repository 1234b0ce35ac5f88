"""Asks the twin in this container for /healthz. Exits with 1, and its problems, unless all is well."""

import os
import ssl
import sys
from http.client import HTTPConnection, HTTPException, HTTPSConnection

port = int(os.environ.get("TWIN_PORT", "8000"))
unverified = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # the certificate is for the machine's name, not for loopback
unverified.check_hostname, unverified.verify_mode = False, ssl.CERT_NONE
if os.environ.get("TWIN_TLS_CERT"):
    twin: HTTPConnection = HTTPSConnection("127.0.0.1", port, timeout=10, context=unverified)
else:
    twin = HTTPConnection("127.0.0.1", port, timeout=10)
try:
    twin.request("GET", "/healthz")
    answer = twin.getresponse()
except (OSError, HTTPException) as error:
    sys.exit(f"The twin does not answer: {error}")
print(answer.read().decode())
sys.exit(0 if answer.status == 200 else 1)
