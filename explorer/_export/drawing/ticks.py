"""Where an axis has its ticks, and what they read."""

import math
from typing import Any

import numpy as np

from .properties import unknown
from .scales import Scale

PLAIN_DIGITS = range(-3, 5)
"""Bokeh's default writes numbers of these magnitudes without an exponent."""


def ticks_of(ticker: Any, scale: Scale) -> list[float]:
    low, high = sorted([scale.start, scale.end])
    match type(ticker).__name__:
        case "FixedTicker":
            return [tick for tick in ticker.ticks if low <= tick <= high]
        case "BasicTicker":
            return _evenly(ticker, low, high)
    raise unknown(ticker)


def _evenly(ticker: Any, low: float, high: float) -> list[float]:
    """At the round interval that comes nearest to giving the number of ticks that is wanted."""
    if not low < high:
        return []
    wanted = ticker.desired_num_ticks
    decade = 10.0 ** math.floor(math.log10((high - low) / wanted))
    intervals = [decade * mantissa for mantissa in (1, 2, 5, 10)]
    interval = max(
        ticker.min_interval, min(intervals, key=lambda interval: abs((high - low) / interval - wanted))
    )
    first, last = math.ceil(low / interval - 1e-9), math.floor(high / interval + 1e-9)
    return (np.arange(first, last + 1) * interval).tolist()


def labels_of(axis: Any, ticks: list[float]) -> list[str]:
    match type(axis.formatter).__name__:
        case "PrintfTickFormatter":
            labels = [axis.formatter.format % tick for tick in ticks]
        case "BasicTickFormatter":
            plain = all(math.floor(math.log10(abs(tick))) in PLAIN_DIGITS for tick in ticks if tick)
            labels = [_number(tick, plain).replace("-", "−") for tick in ticks]
        case _:
            raise unknown(axis.formatter)
    return [axis.major_label_overrides.get(tick, label) for tick, label in zip(ticks, labels, strict=True)]


def _number(tick: float, plain: bool) -> str:
    if plain or not tick:
        return f"{tick:.10g}"
    return np.format_float_scientific(tick, precision=9, trim="-", exp_digits=1)
