"""What a relay earns on a box by reporting only its best answer."""

from __future__ import annotations

import numpy as np

from qincheck.paths.ranges.forms import Form
from qincheck.paths.ranges.laws import Child, Tree
from qincheck.paths.ranges.precision import Array


def shortfall(values: Form, ranks: Array, order: Array, law: Form) -> Array:
    """The most that a relay loses by preferring the hops in this order, and not the best one.

    Where a value may exceed the one before it, raising all earlier ones by that much puts the
    order right and bounds the payoff. `law` is by place in the order; `ranks` are those of the pay.
    """
    rows = np.arange(order.shape[1])
    values, ranks = values[order, rows], ranks[order, rows]
    excess = np.maximum((values[1:] - values[:-1]).upper, 0)
    # A deeper answer that pays no more is never worth more, however close the two are.
    in_order = (order[1:] > order[:-1]) & (ranks[1:] <= ranks[:-1])
    earlier = law.upper[:-1].cumsum(axis=0)
    missed = np.where(in_order | (excess == 0), 0, excess * earlier + law.precision.tiny)
    total: Array = missed.sum(axis=0)
    return total


def law_of_best(tree: Tree, order: Array, sizes: Array) -> Form:
    """[place, row]: the chance, over p, of hearing from that place's hops and none before it.

    That is the fall in the chance of silence when those hops start to count. It begins as p at
    their depth, and each generation above multiplies it by a slope of Ψ, with no subtraction.
    """
    width, rows = order.shape
    places, counted = np.argsort(order, axis=0), np.arange(width + 1)[:, None]
    tree = tree.at(None)
    nothing = Form.zeros((width + 1, rows), tree.p.precision)
    child, law = Child(nothing.filled(1), nothing), nothing[1:].filled(1)
    for hops in range(width, 0, -1):
        child, _ = tree.step(child, places[hops - 1] < counted)
        slopes = tree.sizes.slopes(child.silent)
        if hops > 1:
            step = tree.mean(slopes) * tree.q
        elif sizes.any():
            step = slopes[tree.sizes.places(sizes), counted[:-1], np.arange(rows)]
        else:
            step = tree.mean(slopes)
        law = (law * step).where(order + 1 >= hops, law)
    return law
