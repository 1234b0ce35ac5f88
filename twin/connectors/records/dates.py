"""One cell's date and time, however it is spelt, before the order of its numbers and its zone are settled."""

import re
import unicodedata
from typing import NamedTuple

_MONTHS = (  # beginnings, in English, Portuguese, Spanish, French and German
    "jan|ene", "feb|fev", "mar|mrz", "apr|abr|avr", "may|mai", "jun|juin", "jul|juil", "aug|ago|aou", "sep|set",
    "oct|out|okt", "nov", "dec|dez|dic",
)  # fmt: skip
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|sab|dom)[a-z-]*\.?,? ")
_CLOCK = re.compile(
    r"(?:^|[ t,_-]+|(?<=\d{4}):)(\d\d?)(?::|h)(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.? ?m\b\.?)? ?"
    r"(?:(z|utc|gmt|brs?t|[a-z]{1,3}[sd]?t)\b|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?)?"
    r"(?: ?[\[(][\w/ +-]+[\])])?(?=$|[ ,])"
)
_PACKED = re.compile(r"^(\d{4})-?(\d\d)-?(\d\d)(?:[t _]?(\d\d)(\d\d)?(\d\d)?(z|[+-]\d\d:?\d\d)?)?$")
_WHOLE_HOUR = re.compile(r" (\d\d?)(?:h$|( ?[ap]m)$)")
_RUN_TOGETHER = re.compile(r"^(\d\d?)([a-z]{3})(?=\d)")
_DOTTED = re.compile(r" (\d\d?)\.(\d\d)(?:\.(\d\d))?$")
_DAY = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})\.?")
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "brt": -3, "brst": -2}
_LOOK_ALIKES = str.maketrans("\N{MINUS SIGN}\N{EN DASH}º", "--°")


class Stamp(NamedTuple):
    first: int
    second: int
    third: int
    orders: str
    """The orders of year, month and day that the spelling allows, joined by spaces."""
    seconds: float
    offset: float
    """Seconds east of Greenwich; NaN if not stated."""


def plain(text: str) -> str:
    """In lower case, without accents or surplus spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.translate(_LOOK_ALIKES))
        text = letters.encode("ascii", "ignore").decode()
    return " ".join(text.lower().split())


def is_date(text: str) -> bool:
    return len(text) < 80 and not text.isdigit() and stamp(text) is not None


def is_clock(text: str) -> bool:
    return _CLOCK.fullmatch(plain(text)) is not None


def stamp(text: str) -> Stamp | None:
    text = _WEEKDAY.sub("", plain(text).lstrip("'=").strip('"'))
    if packed := _PACKED.match(text):
        year, month, day, hour, minute, second, zone = packed.groups("")
        text = f"{year}-{month}-{day} {hour or 0}:{minute or '00'}:{second or '00'}{zone}"
    text = _WHOLE_HOUR.sub(r" \1:00\2", _RUN_TOGETHER.sub(r"\1-\2-", text))
    text = _DOTTED.sub(lambda found: " " + ":".join(filter(None, found.groups())), text)
    seconds, offset = 0.0, float("nan")
    if clock := _CLOCK.search(text):
        hour, minute, second, half, zone, sign, east, east_minutes = clock.groups("")
        hours, rest = int(hour), float(second.replace(",", ".") or 0)
        seconds = 3600 * (hours % 12 + 12 * (half == "p") if half else hours) + 60 * int(minute) + rest
        if int(minute) > 59 or rest >= 61 or seconds > 86400 or (half and hours > 12) or int(east or 0) > 14:
            return None
        if sign or zone in _ZONES:
            offset = int(f"{sign}1") * (3600 * int(east) + 60 * int(east_minutes or 0)) if sign else 3600 * _ZONES[zone]
        text = f"{text[: clock.start()]} {text[clock.end() :]}"
    date = _DAY.fullmatch(re.sub(r" (de|at|as|of)\b|(?<=\d)(st|nd|rd|th)\b", "", text).strip(" ,"))
    if not date:
        return None
    first, second_part, third = parts = date.groups()
    if first.isalpha() or second_part.isalpha():
        orders = "mdy" if first.isalpha() else "ymd" if len(first) == 4 else "dmy"
    else:
        orders = "ymd" if len(first) == 4 else "dmy mdy" if len(third) == 4 else "dmy mdy ymd"
    a, b, c = (int(part) if part.isdigit() else _month(part) for part in parts)
    return (
        Stamp(a, b, c, orders, seconds, offset)
        if min(a, b, c) >= 0 and 3 not in map(len, filter(str.isdigit, parts))
        else None
    )


def _month(name: str) -> int:
    return next((number for number, begins in enumerate(_MONTHS, 1) if re.match(begins, name)), -1)
