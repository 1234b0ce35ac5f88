"""Which tag is which signal, and in which unit: by the column map, by our own names, or by the words for weather."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from twin import units
from twin.connectors import weather
from twin.connectors.column_map import ColumnMap, Entry
from twin.connectors.records.dates import plain
from twin.connectors.records.numbers import among
from twin.connectors.records.series import Series, Tag
from twin.errors import InputError, listing, suggestion
from twin.fmi.unit import Terminal
from twin.fmi.wiring import conversion
from twin.maths import Vector
from twin.units import UNITS, Unit

TEMPERATURE, HUMIDITY, PRESSURE = weather.NAMES
DEW_POINT, WET_BULB = "ambient.dew_point_C", "ambient.wet_bulb_C"

_OUTDOORS = r"\b(2 ?m|air|aire|ar|d[aeo]|del|amb(iente?)?|outdoor|outside|ext|externa|horaria|ins|avg|mean)\b"
_T = r"(temp(eratur[ae])?|t)"
_WORDS = {  # of a heading, in lower case and without accents, unit, punctuation and the words above
    TEMPERATURE: rf"{_T}|{_T}? ?(dry ?bulb|bulbo seco|db|bs) ?{_T}?|t(a|air|amb|2m|mp|em)|dbt|oat",
    HUMIDITY: r"(rel(ative)?)? ?hum(id(ity)?)?|(umidade|humedad|umid?)( rel(ativa)?)?|rh(2m|um)?|hr|ur|relh|umd",
    DEW_POINT: rf"{_T}? ?(dew ?point|dew|(ponto |pto )?orvalho|(punto )?rocio) ?{_T}?|td|dpt|d2m|t2mdew|dwpt|dwp",
    WET_BULB: rf"{_T}? ?(wet ?bulb|bulbo (umido|humedo)|wb|bu) ?{_T}?|tw|wbt|t2mwet",
    PRESSURE: r"(station|surface|barometric|atmospheric|atm)? ?(pressure|press\S{0,3}o|presion|press|pres|p)"
    r"( atmosferica)?( ao nivel estacao)?|ps|baro|barometer",
}
_PLAUSIBLE = {  # where no unit is stated, the first whose range holds the values
    "C": (("C", -60, 55), ("F", -40, 135), ("K", 210, 335)),
    "pct": (("", 0, 1.05), ("pct", 0, 105)),
    "kPa": (("kPa", 50, 115), ("hPa", 500, 1150), ("Pa", 5e4, 1.15e5), ("bar", 0.5, 1.15), ("inHg", 20, 34)),
}
_BRACKET = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]")
_IMPOSSIBLE = {"C": (999, 999.9, 9999, 9999.9, -99.9, 3276.7, 32767, 65535), "pct": (999, 999.9, 9999, 32767, 65535)}


@dataclass
class Match:
    tag: Tag
    entry: Entry
    unit: Unit | None
    """As the heading states it; after `converted`, as the values were taken."""
    by_words: bool = False


def split_unit(heading: str) -> tuple[str, Unit | None]:
    """`Flow (kg/h)`, `flow_kg_h`, `Temp °F` and `Temp, F` all state one."""
    if bracket := _BRACKET.fullmatch(heading):
        return (bracket[1], unit) if (unit := units.recognised(bracket[2])) else (heading, None)
    for cut in re.finditer(r"[ _,/]+|(?=[°%])|(?<=[a-z])(?=([CF]|[hk]Pa)$)", heading):
        if cut.start() and (unit := units.recognised(heading[cut.end() :])):
            return heading[: cut.start()], unit
    return heading, None


def matches(tags: Sequence[Tag], settings: ColumnMap, signals: Collection[str], set_id: str | None) -> dict[str, Match]:
    found = {}
    for name, entry in settings.columns.items():
        if name in signals:
            if "{set}" in entry.tag and set_id is None:
                raise InputError(f"the column map's tag '{entry.tag}' needs a generating set. Give --set-id.")
            tag = _tagged(tags, entry.tag.replace("{set}", set_id or ""), name)
            found[name] = Match(tag, entry, split_unit(tag.name)[1])
    whole, stems = {_key(name): name for name in signals}, dict[str, list[str]]()
    for name in signals:
        stems.setdefault(_key(units.of_name(name)[0]), []).append(name)
    exact, converted = dict[str, list[Match]](), dict[str, list[Match]]()
    for tag in tags:
        heading = next((text for text in (tag.name, *tag.aliases) if _key(text) in whole), tag.name)
        stem, unit = split_unit(heading)
        unit = unit or tag.unit
        if own := whole.get(_key(heading)):
            exact.setdefault(own, []).append(Match(tag, Entry(tag=tag.name), None))
        elif own := whole.get(_key(stem)):
            exact.setdefault(own, []).append(Match(tag, Entry(tag=tag.name), unit))
        for own in stems.get(_key(stem), []) if unit and _key(heading) not in whole else ():
            if unit and units.of_name(own)[1].base == unit.base:
                converted.setdefault(own, []).append(Match(tag, Entry(tag=tag.name), unit))
    words = _weather(tags) if not settings.columns else {}
    for name, candidates in (words | converted | exact).items():
        if name in signals and name not in found:
            if len(candidates) > 1:
                raise InputError(
                    f"{' and '.join(repr(m.tag.name) for m in candidates[:3])} could each be {name}. Remove all "
                    "but one, or name it in a column map and give that with --columns."
                )
            found[name] = candidates[0]
    return found


def _key(name: str) -> str:
    return re.sub(r"[ ._-]+", " ", name.lower())


def _tagged(tags: Sequence[Tag], wanted: str, signal: str) -> Tag:
    for same in (
        lambda tag: tag.name == wanted,
        lambda tag: plain(wanted) in map(plain, (tag.name, split_unit(tag.name)[0], *tag.aliases)),
    ):
        if len(found := [tag for tag in tags if same(tag)]) > 1:  # type: ignore[no-untyped-call, unused-ignore]
            raise InputError(f"it has {len(found)} columns '{wanted}'. Remove all but one.")
        if found:
            return found[0]
    hint = suggestion(wanted, (tag.name for tag in tags)) or f" It has {listing(tag.name for tag in tags)}."
    raise InputError(f"it has no tag '{wanted}', which the column map gives for {signal}.{hint}")


def _weather(tags: Sequence[Tag]) -> dict[str, list[Match]]:
    """Only where there is humidity too, since a temperature or a pressure alone may be any."""
    found: dict[str, list[Match]] = {}
    for tag in tags:
        stem, unit = split_unit(tag.name)
        stem = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", stem)
        words = " ".join(re.sub(_OUTDOORS, "", re.sub(r"[\W_]+", " ", plain(stem))).split())
        if words in ("tmpf", "tmpc", "dwpf", "dwpc"):
            words, unit = words[:3], UNITS[words[3].upper()]
        for name, pattern in _WORDS.items():
            if re.fullmatch(pattern, words) and (not unit or unit.base == units.of_name(name)[1].base):
                found.setdefault(name, []).append(Match(tag, Entry(tag=tag.name), unit, by_words=True))
    return found if found.keys() & {HUMIDITY, DEW_POINT, WET_BULB} else {}


def converted(name: str, match: Match, series: Series, notes: list[str]) -> Vector:
    """The values in the unit of the signal's name."""
    entry, wanted = match.entry, units.of_name(name.removesuffix(".sigma"))[1]
    values = np.where(among(series.values, _IMPOSSIBLE.get(wanted.key, ())), np.nan, series.values)
    if count := np.count_nonzero(np.isnan(values) & ~np.isnan(series.values)):
        notes.append(f"{match.tag.name}: {count} sentinels, such as 9999, are taken as missing.")
    values = entry.scale * values + entry.offset
    rescaled = (entry.scale, entry.offset) != (1, 0)
    stated = UNITS[entry.unit] if entry.unit is not None else None if rescaled else series.unit or match.unit
    if stated is None and match.by_words and not np.isnan(values).all():
        low, high = np.nanquantile(values, (0.05, 0.95))
        key = next((key for key, least, most in _PLAUSIBLE[wanted.key] if least <= low and high <= most), wanted.key)
        stated = UNITS[key]
        if key != "pct":
            notes.append(
                f"'{match.tag.name}' states no unit. By its values it is taken as {stated.label or 'a fraction'}."
            )
    bracket = _BRACKET.fullmatch(match.tag.name)
    if stated is None and not rescaled and wanted.key and (text := match.tag.unit_text or (bracket and bracket[2])):
        notes.append(
            f"'{match.tag.name}' states '{text}', which is no unit that is known, and is taken as {wanted.label}. "
            "A column map's `unit` and `scale` can convert it."
        )
    match.unit = stated
    if stated is None or stated == wanted:
        return values
    difference = wanted.is_difference or name.endswith(".sigma")
    try:
        factor, offset = conversion(
            Terminal("", "", stated), Terminal("", "", wanted, difference), f"'{match.tag.name}' as {name}"
        )
    except InputError as error:
        raise InputError(f"{error} A column map's `unit` and `scale` can convert it.") from None
    return np.round(factor * values + offset, 10)
