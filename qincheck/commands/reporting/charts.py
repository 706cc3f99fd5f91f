"""The report's charts, as SVG images. Of the user's text, only a unit reaches matplotlib."""

from __future__ import annotations

import base64
import io
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from qincheck.model.table import RewardTable
from qincheck.numeric.quantity import Quantity, scientific
from qincheck.paths.earnings.payoffs import Payoff
from qincheck.render.layout import in_unit

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")

Series = Mapping[int, Quantity]


def image(figure: Figure) -> str:
    """A data URL, so that the page needs no other file."""
    svg = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "qincheck", "svg.fonttype": "path"}):
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()


def line_chart(
    series: Sequence[Series], across: str, up: str, names: Sequence[str] = (), colour: str = ""
) -> str:
    """Lines in the palette's colours, or named lines in one colour."""
    figure = Figure(figsize=(4.6, 3), layout="constrained")
    axes = figure.subplots()
    values = [value for each in series for value in each.values()]
    logs = [_log10(value) for value in values if value > 0]
    has_losses = any(value < 0 for value in values)
    low, high = min(logs, default=0), max(logs, default=0)
    # Doubles cannot hold every value here, so a wide range is drawn as its logarithm.
    is_log = not has_losses and (high - low > 2 or not -5 < high < 7)
    for place, each in enumerate(series):
        heights = [_log10(v) if is_log else float(v) for v in each.values()]
        style: dict[str, Any] = {"marker": "osd^"[place % 4] * (len(each) < 40), "markersize": 4}
        if names:
            style |= {"label": names[place], "linestyle": ("-", "--", ":")[place]}
        axes.plot(list(each), heights, color=colour or COLOURS[place % len(COLOURS)], **style)
    if is_log:
        axes.set_ylim(math.floor(low) - 0.1, math.ceil(high) + 0.1)
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"$10^{{{y:g}}}$"))
    elif not has_losses:
        axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel=across, ylabel=up)
    axes.grid(color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)
    if names:
        figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize=9)
    return image(figure)


def drawn_amount(number: str, unit: str) -> str:
    return in_unit(number, _drawn_unit(unit))


def _drawn_unit(unit: str) -> str:
    """Nothing for a sign that the font lacks. A bare dollar sign would start a formula."""
    return unit.replace("$", r"\$") if re.fullmatch(r"[A-Za-z$%€£¥¢₹₽]*", unit) else ""


def rewards_chart(table: RewardTable, colour: str, unit: str) -> str:
    rows = list(enumerate(table.rows, start=1))
    series = [{level: row[hops] for level, row in rows if hops < len(row)} for hops in range(3)]
    up = f"reward ({_drawn_unit(unit)})" if _drawn_unit(unit) else "reward"
    return line_chart(series, "level", up, ("holder", "one hop", "two hops"), colour)


def gain_map(payoffs: Sequence[Payoff], depth: int) -> str:
    figure = Figure(figsize=(4.6, 3), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    honest = {(each.level, each.holder): each.payoff for each in payoffs if not each.fakes}
    gains = np.full((2, depth - 1, depth - 1), np.nan)
    for each in payoffs:
        if each.fakes:
            gain = _percent_more(each.payoff, honest[each.level, each.holder])
            gains[int(not each.holder), each.level - 1, each.fakes - 1] = gain
    for axes, title, grid in zip(panels, ("holder", "relay"), gains, strict=True):
        drawn = axes.imshow(
            grid,
            cmap="RdBu_r",
            norm=SymLogNorm(10, vmin=-100, vmax=100),
            extent=(0.5, depth - 0.5, depth - 0.5, 0.5),
            interpolation="none",
            aspect="auto",
        )
        axes.set(title=title, xlabel="fakes", facecolor="#d9d9d9")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    panels[0].set_ylabel("level")
    scale = figure.colorbar(drawn, ax=panels, ticks=[-100, -10, 0, 10, 100])
    scale.set_ticklabels(["−100%", "−10%", "0", "+10%", "≥100%"])
    return image(figure)


def _percent_more(payoff: Quantity, honest: Quantity) -> float:
    if honest == 0 or payoff == 0:
        return 100.0 * ((honest == 0) - (payoff == 0))
    (top, top_power), (bottom, bottom_power) = scientific(payoff), scientific(honest)
    ratio = float(top / bottom) * 10.0 ** max(-9, min(9, top_power - bottom_power))
    return min(100 * (ratio - 1), 100)


def _log10(value: Quantity) -> float:
    if value == 0:
        return math.nan
    mantissa, exponent = scientific(value)
    return math.log10(mantissa) + max(exponent, -(10**300))
