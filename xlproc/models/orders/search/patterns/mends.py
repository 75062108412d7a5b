"""What a panel that allows no plan shows of those that do: some gate must open, or shut."""

from __future__ import annotations

import numpy as np

from xlproc.models.orders.milp.matrix import Floats
from xlproc.models.orders.search.patterns.decomposition import Decomposition
from xlproc.models.orders.search.patterns.panel import Panel
from xlproc.models.orders.search.patterns.ways import Ways, tightest


def mends(split: Decomposition, panel: Panel) -> Floats:
    """Rows of a weight for each gate. The weights of the gates that change must add up to 1.

    They rest on the patterns found so far, so they may guide the search but prove nothing.
    """
    return _for_items(split, panel) if panel.unserved.any() else _for_fines(split, panel)


def _for_items(split: Decomposition, panel: Panel) -> Floats:
    """An item that has no pattern needs one more of its own gates."""
    items, item = np.flatnonzero(panel.unserved), split.structure.item
    passage = tightest(split, panel.opening)
    part = np.flatnonzero(panel.unserved[item] & (passage >= 0))
    rows = np.zeros((len(items), len(split.choices)))
    rows[np.searchsorted(items, item[part]), split.choice[passage[part]]] = 1.0
    return rows * (1 - panel.opening)


def _for_fines(split: Decomposition, panel: Panel) -> Floats:
    """At the prices that the fines set, the changes must gain at least what is paid in fines."""
    prices = split.without_choices(panel.prices)
    tolls, passage = Ways(split, prices).at(panel.opening)[1], np.flatnonzero(split.choice >= 0)
    paid = np.bincount(split.choice[passage], tolls[passage], len(split.choices))
    gains = (paid - prices.columns[split.choices]) * (1 - 2 * panel.opening)
    return (gains / panel.fines).clip(0.0, 1.0)[None]
