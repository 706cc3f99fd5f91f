"""What each member is paid, as a spreadsheet."""

import csv
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from qincheck.files.output import as_spreadsheet_text, replacing
from qincheck.numeric.quantity import Quantity, plain_text, short_text


def write_payouts(path: Path, rewards: Mapping[str, Quantity]) -> None:
    with replacing(path) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(("member", "reward"))
        writer.writerows((as_spreadsheet_text(k), _decimal(v)) for k, v in rewards.items())


def _decimal(reward: Quantity) -> str:
    """Not a fraction, which a spreadsheet would take for a date."""
    if isinstance(reward, Fraction) and "/" not in (text := plain_text(reward)):
        return text
    return short_text(reward, 20)
