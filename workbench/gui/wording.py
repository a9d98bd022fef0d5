"""Numbers as the window writes them."""

import math
from collections.abc import Sequence


def number(value: float, digits: int = 4) -> str:
    """About `digits` significant digits, but never fewer than the whole part."""
    if not math.isfinite(value):
        return str(value)
    if value == 0 or abs(value) >= 10 ** (digits - 1):
        return f"{value:.0f}" if abs(value) < 1e12 else f"{value:.{digits}g}"
    return f"{value:.{digits}g}"


def percent(share: float) -> str:
    if 0 < share < 0.0001:
        return "< 0.01 %"
    decimals = 0 if share >= 0.1 or share == 0 else 1 if share >= 0.01 else 2
    return f"{share * 100:.{decimals}f} %"


def thresholds(values: Sequence[float], mapped: bool = False) -> str:
    """A map's noise is about 1, so a third decimal says nothing there."""
    return ", ".join(number(round(value, 2) if mapped else value) for value in values)


def shift(values: Sequence[float]) -> str:
    """How far markers were dragged, to go after their thresholds; empty if they were not."""
    signed = (f"{'−' if value < 0 else '+'}{number(abs(value), 2)}" for value in values)
    return f" ({', '.join(signed)})" if any(values) else ""


def zoom(factor: float) -> str:
    return f"{100 * factor:.0f} %" if factor >= 0.01 else percent(factor)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def title(name: str) -> str:
    """A parameter's name as a label. A symbol of one letter keeps its case."""
    return name if len(name) == 1 else name.replace("_", " ").capitalize()


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10 and so on, at any power of ten, that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * 0.999999)
