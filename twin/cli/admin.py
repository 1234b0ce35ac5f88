"""Commands that look after a live twin. They work while it runs."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from twin.errors import InputError
from twin.service.access.roles import Role

DATA = Path("twin-data")
Data = Annotated[Path, typer.Option(metavar="DIR", envvar="TWIN_DATA", help="Where the twin stores its results.")]
LoginsFile = Annotated[
    Path | None,
    typer.Option("--logins", metavar="FILE", envvar="TWIN_LOGINS", help="By default, logins.toml in --data."),
]
Name = Annotated[str, typer.Argument(metavar="NAME", help="As the log of decisions will show it.")]
AsRole = Annotated[Role, typer.Option(help="Only an operator may acknowledge alarms and decide on advice.")]


def logins_path(data: Path, logins: Path | None) -> Path:
    return logins or data / "logins.toml"


def add_user(name: Name, role: AsRole = Role.VIEWER, data: Data = DATA, logins: LoginsFile = None) -> None:
    """Add a user of the page, or give one a new password and role.

    The password is asked for, or taken from TWIN_PASSWORD or from the file that TWIN_PASSWORD_FILE names.

    Example: twin add-user ana --role operator --data /var/lib/plant-twin
    """
    from twin.service.access import logins as file
    from twin.service.secret import from_environment

    if (password := from_environment("TWIN_PASSWORD")) is None:
        if not sys.stdin.isatty():
            raise InputError("There is no terminal to ask for the password. Set TWIN_PASSWORD or TWIN_PASSWORD_FILE.")
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True)
    file.add_user(path := logins_path(data, logins), name, role, password)
    print(f"{path} has the user {name}, as {role}.")


def add_token(name: Name, role: AsRole = Role.VIEWER, data: Data = DATA, logins: LoginsFile = None) -> None:
    """Make a token for a script, in the place of any of that name. It is printed only this once.

    Example: twin add-token prometheus --data /var/lib/plant-twin
    """
    from twin.service.access import logins as file

    print(file.add_token(logins_path(data, logins), name, role))


def remove_login(name: Name, data: Data = DATA, logins: LoginsFile = None) -> None:
    """Remove a user or a token, with effect at once.

    Example: twin remove-login ana --data /var/lib/plant-twin
    """
    from twin.service.access import logins as file

    file.remove(path := logins_path(data, logins), name)
    print(f"{path} no longer has {name}.")


def backup(output: Annotated[Path, typer.Argument(metavar="FILE", help="A new file.")], data: Data = DATA) -> None:
    """Copy the twin's database. To restore it, name the copy twin.sqlite in an empty --data folder.

    Example: twin backup /mnt/backups/monday.sqlite --data /var/lib/plant-twin
    """
    from twin.storage.backup import back_up
    from twin.storage.reader import Reader

    back_up(Reader(data), output)
    print(f"{output} is a checked copy, of {output.stat().st_size / 1e6:.1f} MB.")


def check_settings(path: Path) -> None:
    """What `twin check` says of an InfluxDB or logins file."""
    from twin import files
    from twin.connectors.influxdb_file import load_influxdb
    from twin.service.access.logins import read_logins

    if "influxdb" in files.read_toml(path):
        server = load_influxdb(path).server
        print(f"A sound InfluxDB file, for the {server.api}.x API. The server, {server.url}, was not asked.")
    else:
        logins = read_logins(path)
        print(f"A sound logins file: {len(logins.users)} users and {len(logins.tokens)} tokens.")
        for kind, entries in ("User", logins.users), ("Token", logins.tokens):
            for name, entry in entries.items():
                print(f"{kind} {name}: {entry.role}")


COMMANDS = (add_user, add_token, remove_login, backup)
