"""Numbers and names as every table and figure shows them."""

import math
from collections.abc import Callable


def q_text(q: float) -> str:
    """Six decimals, and no minus sign on a zero.

    >>> q_text(5 / 14), q_text(-1e-17)
    ('0.357143', '0.000000')
    """
    return f"{q:z.6f}"


def gap_text(least: float, most: float | None) -> str:
    """A gap, or the range that it lies in. Only a gap of nothing is shown as 0.

    >>> gap_text(0, 0), gap_text(2e-8, 2e-8), gap_text(0.00129, 0.00301), gap_text(0.25, None)
    ('0', '2.0e-08', '0.0012–0.0031', '≥ 0.2500')
    """
    if least != most:
        return _range_text(least, most, 4)
    return _rounded(least, 6, round)


def percent_text(least: float, most: float | None) -> str:
    """A relative gap, or the range that it lies in.

    >>> percent_text(0.0932, 0.0932), percent_text(1.5e-6, 1.5e-6), percent_text(0, 0.0932)
    ('9.32%', '0.00015%', '0–9.32%')
    >>> percent_text(0.000031, 0.00052), percent_text(0.6571, 0.7551)
    ('0.0031–0.052%', '65.7–75.6%')
    """
    if least == most:
        return f"{_rounded(100 * least, 2, round)}%"
    return _range_text(100 * least, None if most is None else 100 * most, 1 + (least < 0.1)) + "%"


def _range_text(least: float, most: float | None, decimals: int) -> str:
    """Rounded outwards, so that the range as printed still holds."""
    low = _rounded(least, decimals, math.floor)
    return f"≥ {low}" if most is None else f"{low}–{_rounded(most, decimals, math.ceil)}"


def _rounded(value: float, decimals: int, to_whole: Callable[[float], int]) -> str:
    """To these decimals, or to as many more as show two digits, so that small gaps differ."""
    if value == 0:
        return "0"
    if decimals:
        decimals = max(decimals, 1 - math.floor(math.log10(abs(value))))
    rounded = to_whole(round(value * 10**decimals, 9)) / 10**decimals
    return f"{rounded:.1e}" if decimals > 7 else f"{rounded:.{decimals}f}"


def seconds_text(seconds: float) -> str:
    """To the millisecond, for short runs. A partition made elsewhere has no time."""
    if math.isnan(seconds):
        return ""
    return "<0.001" if seconds < 0.001 else f"{seconds:.{3 if seconds < 10 else 1}f}"


def counted(number: int, one: str, many: str) -> str:
    """A number with its noun.

    >>> counted(1, "vertex", "vertices"), counted(1200, "vertex", "vertices")
    ('1 vertex', '1,200 vertices')
    """
    return f"{number:,} {one if number == 1 else many}"


def printable(text: str, longest: int | None = None) -> str:
    """Spell out control characters, which a terminal would obey and SVG forbids; cut to length."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    if longest is None or len(text) <= longest:
        return text
    # Both ends stay, since names in a series often differ only at the end.
    return f"{text[: longest // 2]}…{text[-((longest - 1) // 2) :]}"


def amount_text(value: float) -> str:
    """A number of any size, such as the weight of a cut.

    >>> amount_text(1234567.0), amount_text(1 / 3), amount_text(2e-9), amount_text(-0.0)
    ('1234567', '0.333333', '2e-09', '0')
    """
    return f"{value:z.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:z.6g}"


def amounts_text(least: float, most: float | None) -> str:
    """A range of such numbers, with the decimals that its size calls for.

    >>> amounts_text(3, 12), amounts_text(250.5, 1200.1), amounts_text(0.25, None)
    ('3–12', '250.5–1200.1', '≥ 0.2500')
    """
    ends = [least] if most is None else [least, most]
    whole = all(float(end).is_integer() for end in ends)
    return _range_text(least, most, 0 if whole else 4 if max(ends) < 10 else 1)


def rate_text(rate: float) -> str:
    """A share of runs. Only all of them make 100%, and only none 0%.

    >>> rate_text(2 / 3), rate_text(1), rate_text(0.9999), rate_text(0.0001)
    ('66.7%', '100%', '>99.9%', '<0.1%')
    """
    if rate in (0, 1):
        return f"{rate:.0%}"
    return "<0.1%" if rate < 0.001 else ">99.9%" if rate > 0.999 else f"{rate:.1%}"


def interval_text(least: float, most: float) -> str:
    """A confidence interval for a share, in whole per cent.

    >>> interval_text(0.4902, 0.9433)
    '49–95%'
    """
    return _range_text(100 * least, 100 * most, 0) + "%"


def p_text(p: float) -> str:
    """A p-value, rounded up so that none looks significant that is not.

    >>> p_text(0.0625), p_text(0.0502), p_text(1e-9)
    ('0.063', '0.051', '<0.001')
    """
    return "<0.001" if p < 0.001 else f"{math.ceil(round(1000 * p, 9)) / 1000:.3f}"


def ami_text(ami: float) -> str:
    """Three decimals, and no minus sign on a zero."""
    return f"{ami:z.3f}"


def time_text(seconds: float) -> str:
    """Three digits, so that quick methods can be told apart.

    >>> time_text(0.000421), time_text(0.25), time_text(1234.5678), time_text(0)
    ('0.000421', '0.250', '1235', '<0.000001')
    """
    if seconds < 1e-6:
        return "<0.000001"
    return f"{seconds:.{min(6, max(0, 2 - math.floor(math.log10(seconds))))}f}"
