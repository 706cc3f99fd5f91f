"""Numbers and parameters, drawn from small whole numbers so that they shrink well."""

import math
from fractions import Fraction

from hypothesis import strategies as st

from qincheck.errors import InputError, quoted
from qincheck.numeric.ranges import Range, parse_range


def numbers(span: object, whole: bool = False) -> st.SearchStrategy[Fraction]:
    """Simple fractions in a range such as `"0..<1"`, on every scale that it spans."""
    within = parse_range(span, "range")
    low, high = within.low, within.high
    first, last = math.ceil(low), math.floor(high)
    last -= Fraction(last) not in within
    if whole and first > last:
        raise InputError(f"the range {quoted(span)} holds no whole number; widen it")
    if whole:
        return st.integers(first, last).map(Fraction)

    def number(drawn: tuple[int, int, int, int]) -> Fraction:
        kind, below, above, scale = drawn
        share = below / (below + above * Fraction(10) ** scale) if below + above else Fraction(0)
        value = low + (high - low) * share
        if kind == 2 and low > 0 and high > 100 * low:
            value = low * 2 ** int(share * ((high // low).bit_length() - 1))
        if (kind == 0 or value > 100) and first <= last:
            value = Fraction(min(max(math.ceil(value), first), last))
        return value if value in within else low

    part = st.integers(0, 12)
    return st.tuples(st.integers(0, 2), part, part, st.integers(-3, 3)).map(number)


def parameter_values(default: object, span: Range) -> st.SearchStrategy[object]:
    """A whole default with whole ends marks a count. The default is the simplest value."""
    is_count = isinstance(default, int) and span.low.denominator == span.high.denominator == 1
    values = numbers(span, whole=is_count and span.high - span.low > 1)
    if isinstance(default, int | Fraction) and Fraction(default) in span:
        return st.tuples(st.integers(0, 4), values).map(
            lambda pair: pair[1] if pair[0] else default
        )
    return values
