"""What a user may say about a data file, where the file itself does not say it."""

from collections.abc import Mapping
from dataclasses import dataclass

from twin.errors import InputError, suggestion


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

    @classmethod
    def of(cls, keywords: Mapping[str, str]) -> "Reading":
        """From the further keywords of a public function."""
        for name in keywords.keys() - vars(AS_IT_SAYS).keys():
            raise InputError(f"There is no keyword '{name}'.{suggestion(name, vars(AS_IT_SAYS))}")
        return cls(**keywords)

    def as_flags(self) -> list[str]:
        """Those that were given, as words of a command line."""
        return [f"{flag(name)}={value}" for name, value in vars(self).items() if value is not None]

    def require_one_of(self, *files: object) -> None:
        """A period that was passed over would give results that look like the period's."""
        if (given := self.as_flags()) and not any(files):
            raise InputError(f"{given[0]} is about a data file, and there is none. Give one, or leave that option out.")


def flag(name: str) -> str:
    return "--" + name.strip("_").replace("_", "-")


AS_IT_SAYS = Reading()
