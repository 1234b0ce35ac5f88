"""The bytes of a saved co-simulation: a header, the parts with their lengths, and a checksum."""

import struct
import zlib
from collections.abc import Sequence

from twin.errors import InputError

_HEADER = b"plant-twin state 1\n"
_NUMBER = struct.Struct("<I")


def pack(build: str, parts: Sequence[bytes]) -> bytes:
    body = _HEADER + b"".join(_NUMBER.pack(len(part)) + part for part in (build.encode(), *parts))
    return body + _NUMBER.pack(zlib.crc32(body))


def unpack(build: str, state: bytes) -> list[bytes]:
    body, checksum = state[: -_NUMBER.size], state[-_NUMBER.size :]
    if not body.startswith(_HEADER) or checksum != _NUMBER.pack(zlib.crc32(body)):
        raise InputError("This is not a saved state of a co-simulation, or it is cut short or damaged.")
    parts, place = [], len(_HEADER)
    while place < len(body):
        start = place + _NUMBER.size
        place = start + _NUMBER.unpack_from(body, place)[0]
        parts.append(body[start:place])
    if parts[0] != build.encode():
        raise InputError("This state was saved with another model or co-simulation file, or by another build.")
    return parts[1:]
