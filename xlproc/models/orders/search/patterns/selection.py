"""From a mix of patterns to a plan: HiGHS picks one pattern for each item, and all else with it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from xlproc.models.orders.milp.matrix import Floats, Matrix
from xlproc.models.orders.search.incumbent import Incumbent
from xlproc.models.orders.search.neighbourhoods import complete, solve_around
from xlproc.models.orders.search.patterns.decomposition import Decomposition
from xlproc.models.orders.search.patterns.master import FREE, Master
from xlproc.models.orders.search.subproblem import WHOLE, Positions, marks, programme


def select(incumbent: Incumbent, split: Decomposition, master: Master, extra: int) -> float:
    """Offer the best plan found in the mix's patterns and the `extra` next best. Gives its cost."""
    pool, structure, matrix = split.pool, split.structure, split.matrix
    mixed = master.patterns[master.weights > WHOLE]
    # A large item moves more load for its loss, and so is of more use in filling a truck.
    merit = master.losses() / np.sqrt(split.usual[pool.item] + split.unit)
    merit[mixed] = np.inf
    near = np.argsort(merit, kind="stable")[:extra]
    patterns = np.append(mixed, near[merit[near] < np.inf])
    # An item that is mixed from several patterns needs sizes that none of them has.
    is_loose = master.mixed()
    loose = patterns[is_loose[pool.item[patterns]]]
    is_bought = pool.points[loose].sum(axis=0)[structure.amount] > 0
    is_real = np.append(np.append(is_loose, False)[split.owner] | ~split.inside, False)
    unbought = split.patterned[structure.item] & ~is_bought
    is_real[structure.amount[unbought]] = is_real[structure.switch[unbought]] = False
    real, patterns = np.flatnonzero(is_real), np.setdiff1d(patterns, loose)

    small, basis = _programme(split, real, patterns)
    point = np.where(np.isin(real, split.choices), master.upper[real], np.nan)
    values, _ = solve_around(incumbent, small, np.append(point, np.full(len(patterns), np.nan)))
    if values is None:
        return np.inf
    point = np.where(small.integral, values.round(), values) @ basis
    return float(matrix.cost @ point) if complete(incumbent, point) else np.inf


def select_largest_first(
    incumbent: Incumbent, split: Decomposition, master: Master, extra: int
) -> float:
    """As `select`, once the large mixed items are held to one pattern each, in turn.

    All other items can then make up for what that does to a full truck or a threshold.
    """
    params = split.params
    sizes = np.where(split.usual > params.large_item * split.total, split.usual, 0.0)
    if not sizes[master.mixed()].any():  # `select` would only repeat itself
        return np.inf
    for _ in range(params.most_held):
        if not (waiting := sizes * master.mixed()).any():
            break
        item, used = waiting.argmax(), master.patterns[master.weights > WHOLE]
        costs = {FREE: master.cost + params.held_rise * sizes[item]}
        for pattern in used[split.pool.item[used] == item]:
            master.held[item] = pattern
            costs[pattern] = master.solve() or np.inf
        master.held[item], sizes[item] = min(costs, key=costs.__getitem__), 0.0
        master.solve()
    cost = select(incumbent, split, master, extra)
    master.held[:] = FREE
    return cost


def _programme(
    split: Decomposition, real: Positions, patterns: Positions
) -> tuple[Matrix, csr_array]:
    """The programme over some real columns and patterns, and the point that each stands for."""
    matrix, pool, passages = split.matrix, split.pool, split.passages
    basis = marks(np.arange(len(real)), real, (len(real), len(matrix.cost)))
    basis = vstack([basis, pool.points[patterns]], "csr")
    items, item = np.unique(pool.item[patterns], return_inverse=True)
    kept = abs(split.table) @ (split.inside & ~np.isin(split.owner, items)).astype(float) > 0
    kept[split.linking] = True
    places = len(real) + np.arange(len(patterns))
    one_each = marks(item, places, (len(items), basis.shape[0]))
    outer = np.flatnonzero(~passages.is_own)
    to_gate = marks(outer, passages.gate[outer], (len(passages.gate), passages.gates.shape[0]))
    uses = csr_array((pool.passes[patterns] @ to_gate).T)
    most = (uses @ one_each[:, places].T).sign().sum(axis=1)
    gates = hstack([-passages.gates[:, real].multiply(most[:, None]), uses])
    rows = vstack([split.table[kept] @ basis.T, one_each, gates], "csr")
    rows.eliminate_zeros()
    ones: Floats = np.ones(len(patterns))
    small = programme(
        basis @ matrix.cost,
        np.append(matrix.lower[real], 0 * ones),
        np.append(matrix.upper[real], ones),
        rows,
        np.concatenate([matrix.row_lower[kept], ones[: len(items)], np.full(len(most), -np.inf)]),
        np.concatenate([matrix.row_upper[kept], ones[: len(items)], 0 * most]),
    )
    return replace(small, integral=np.append(matrix.integral[real], ones > 0)), basis
