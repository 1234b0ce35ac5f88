"""The points of a sweep: lists and ranges, which are crossed, and distributions, which are drawn from."""

import itertools
import math
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from twin.errors import InputError, suggestion
from twin.maths import Vector
from twin.systems.model import Model

MOST_CASES = 100_000
_DISTRIBUTIONS = {"normal": "MEAN:SIGMA", "uniform": "LOW:HIGH", "triangular": "LOW:MODE:HIGH"}


@dataclass(frozen=True)
class Variation:
    name: str
    levels: Sequence[float] = ()
    quantile: Callable[[Vector], Vector] | None = None


def variation(text: str, model: Model | None) -> Variation:
    name, equals, spread = (part.strip() for part in text.partition("="))
    try:
        if not (name and equals):
            raise InputError("it must have the form NAME=A,B,C or NAME=LOW:HIGH:COUNT, or name a distribution.")
        signal = model.dae.known(name) if model and ":" not in name else None
        check = signal.checked if signal else float
        kind, *rest = (part.strip() for part in spread.split(":"))
        if not rest:
            return Variation(name, [check(_number(item)) for item in spread.split(",")])
        if not kind.isalpha():
            low, high, count = _numbers([kind, *rest], "LOW:HIGH:COUNT")
            if not (count.is_integer() and 2 <= count <= MOST_CASES):
                raise InputError(f"in LOW:HIGH:COUNT, the count must be a whole number from 2 to {MOST_CASES}.")
            return Variation(name, [check(float(f"{level:.12g}")) for level in np.linspace(low, high, int(count))])
        if signal and signal.declared.switch:
            raise InputError(f"a switch cannot be drawn. Write {name}=0,1.")
        span = (signal.declared.minimum, signal.declared.maximum) if signal else (-math.inf, math.inf)
        return Variation(name, quantile=_quantile(kind.lower(), rest, check, span))
    except InputError as error:
        raise InputError(f"--vary {text}: {error}") from None


def _quantile(
    kind: str, texts: Sequence[str], check: Callable[[float], float], span: tuple[float, float]
) -> Callable[[Vector], Vector]:
    if kind not in _DISTRIBUTIONS:
        forms = ", ".join(f"{name}:{form}" for name, form in _DISTRIBUTIONS.items())
        raise InputError(f"there is no distribution '{kind}'. Use one of {forms}.{suggestion(kind, _DISTRIBUTIONS)}")
    numbers = _numbers(texts, f"{kind}:{_DISTRIBUTIONS[kind]}", _DISTRIBUTIONS[kind].count(":") + 1)
    if kind == "normal":
        mean, sigma = check(numbers[0]), numbers[1]
        if sigma <= 0:
            raise InputError("SIGMA must be above zero.")
        found = stats.truncnorm(*((end - mean) / sigma for end in span), mean, sigma)
    else:
        low, width = check(numbers[0]), check(numbers[-1]) - numbers[0]
        if width <= 0 or numbers != sorted(numbers):
            raise InputError(f"{_DISTRIBUTIONS[kind]} must rise.")
        found = stats.uniform(low, width) if kind == "uniform" else stats.triang((numbers[1] - low) / width, low, width)
    return lambda shares: np.asarray(found.ppf(shares))


def _numbers(texts: Sequence[str], form: str, count: int = 3) -> list[float]:
    if len(texts) != count:
        raise InputError(f"write it as {form}.")
    return [_number(text) for text in texts]


def _number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise InputError(f"'{text}' is not a number.")


def points(variations: Sequence[Variation], samples: int | None, seed: int, scenarios: int) -> list[dict[str, float]]:
    """A name's draws depend on it and the seed alone, so more samples keep the earlier ones."""
    names = [found.name for found in variations]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"{twice} is varied twice. Give it one --vary.")
    drawn = {found.name: found.quantile for found in variations if found.quantile}
    crossed = {found.name: found.levels for found in variations if not found.quantile}
    if bool(drawn) != bool(samples):
        raise InputError("--samples and a distribution go together, as in --vary NAME=normal:50:5 --samples 100.")
    count = math.prod(map(len, crossed.values())) * (samples or 1) * scenarios
    if count > MOST_CASES:
        raise InputError(f"That makes {count} cases, and the limit is {MOST_CASES}.")
    draws = {
        name: quantile(np.random.default_rng([seed, zlib.crc32(name.encode())]).random(samples or 1)).tolist()
        for name, quantile in drawn.items()
    }
    return [
        dict(zip(crossed, levels, strict=True)) | {name: column[sample] for name, column in draws.items()}
        for levels in itertools.product(*crossed.values())
        for sample in range(samples or 1)
    ]
