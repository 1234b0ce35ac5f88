"""What a user may say about a data file, where the file itself does not say it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reading:
    """Each field is the flag of its name, and wins over the column map's key."""

    columns: str | None = None
    """A column map: a path, or the name of a shipped one."""
    time_zone: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    set_id: str | None = None
    from_: str | None = None
    to: str | None = None


AS_IT_SAYS = Reading()
