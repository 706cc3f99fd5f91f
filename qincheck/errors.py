"""The errors that qincheck raises on purpose."""

from collections.abc import Iterable

TAKE_PLANS = "use check, audit, rewards, search, alternatives or report"

_FEW_NAMES = 5


class InputError(ValueError):
    """Bad input. The message is one line that names the value and the remedy."""


class OutOfScope(InputError):
    """A mechanism has no table for this setting. A search skips the setting and counts it."""


class Incomplete(InputError):
    """A part of the setting is needed and was not given."""


class PluginError(RuntimeError):
    """A plugin's own code failed. The original exception is the cause."""


def quoted(value: object, limit: int = 60) -> str:
    """A user's value, made short and single-line for a message."""
    try:
        text = str(value)
    except ValueError:  # Python refuses to print very long integers.
        return "a very long number"
    return repr(text if len(text) <= limit else text[: limit - 3] + "...")


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not known, with the nearest one that is."""
    from difflib import get_close_matches

    names = sorted(known)
    nearest = get_close_matches(str(name)[:100].lower(), names, n=1, cutoff=0.5)
    if nearest:
        remedy = f"did you mean {nearest[0]!r}?"
        if 1 < len(names) <= _FEW_NAMES:
            remedy += f" The choices are {', '.join(names)}"
    else:
        remedy = f"choose from {', '.join(names)}" if names else "there are none to choose from"
    return InputError(f"unknown {kind} {quoted(name)}; {remedy}")
