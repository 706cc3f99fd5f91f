"""A referral tree with stakes."""

from __future__ import annotations

import os
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from qincheck.errors import InputError
from qincheck.files.figures import read_figures
from qincheck.files.reading import AS_IT_COMES, Reading
from qincheck.files.sheet import read_sheet
from qincheck.model.forest import Forest


def read_forest(path: str | os.PathLike[str], reading: Reading = AS_IT_COMES) -> Forest:
    try:
        sheet = read_sheet(Path(path), [("member", "referrer", "stake")])
    except InputError:
        sheet = read_sheet(Path(path), [("member", "referrer")])
    ids = sheet.columns["member"]
    stakes = [Fraction(1)] * len(ids)
    if "stake" in sheet.columns:
        stakes = read_figures(replace(sheet, columns={"stake": sheet.columns["stake"]}))[0]["stake"]
    places = {member: place for place, member in enumerate(ids)}
    return Forest(tuple(ids), tuple(map(places.get, sheet.columns["referrer"])), tuple(stakes))
