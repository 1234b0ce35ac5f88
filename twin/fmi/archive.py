"""The zip files that FMUs and SSP packages are."""

import io
import stat
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from twin.errors import InputError

MOST_BYTES = 1 << 30
MOST_FILES = 20_000


def pack(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, (stat.S_IFREG | 0o644) << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def unpack(path: Path, folder: Path) -> None:
    """Refuses an archive that is damaged, too large, or has a path that leads out of the folder."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
            # zipfile never reads past the size that an entry states, so the stated sizes can be trusted.
            if len(entries) > MOST_FILES or sum(entry.file_size for entry in entries) > MOST_BYTES:
                raise InputError(
                    f"{path} unpacks to more than the limit of {MOST_BYTES >> 20} MiB or {MOST_FILES} files."
                )
            for entry in entries:
                if escapes(entry.filename) or stat.S_ISLNK(entry.external_attr >> 16):
                    raise InputError(
                        f"{path} is refused: its entry '{entry.filename}' is a link or leads out of the archive."
                    )
                entry.filename = entry.filename.replace("\\", "/")
            archive.extractall(folder, entries)
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        RuntimeError,
        UnicodeError,
    ) as error:
        raise InputError(f"{path} is damaged, or is not a zip archive: {error}. Get a fresh copy.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be unpacked: {error.strerror}.") from None


def escapes(name: str) -> bool:
    path = PurePosixPath(name.replace("\\", "/"))
    return path.is_absolute() or ".." in path.parts or ":" in name
