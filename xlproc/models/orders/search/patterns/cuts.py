"""Rows that every plan keeps, but that a mix with part of a truck or of a threshold breaks.

The relaxation would put a van's load on a tenth of a trailer, or earn a rebate on a tenth of the
spend that it takes. Both need far more goods than the items at hand can come to. So a cut names
some offers, and uses the most that their needed units add to the row. For trucks these are the
residual capacity inequalities of Magnanti, Mirchandani and Vachani.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from xlproc.models.orders.milp.matrix import Claim, Floats, Kind, Matrix, Role, Structure
from xlproc.models.orders.search.params import SearchParams
from xlproc.models.orders.search.subproblem import WHOLE, Positions

SAFETY = 1 + 1e-9  # lest rounding cut off a plan


class Cut(NamedTuple):
    """The weighted columns add up to at most 0, and to more only as far as `source` does."""

    source: int  # a row of the programme
    columns: Positions  # past the programme's own, there is one for each supplier that is always 1
    weights: Floats


class _Offers(NamedTuple):
    """Those that a point buys from in one row, the most fully bought first."""

    adds: Floats  # to the row, by their needed units
    most: Floats
    rank: Positions  # by the row's part: its offer's place here, or a later one


class _Row:
    """A load or a goods value that is held against other columns, and what each part adds to it."""

    def __init__(self, matrix: Matrix, structure: Structure, row: int, sign: float) -> None:
        self._row, own = row, slice(*matrix.start[row : row + 2])
        self.columns, self.weights = matrix.index[own].astype(np.intp), matrix.value[own]
        weight = np.zeros(len(matrix.cost) + 1)
        weight[self.columns] = sign * self.weights
        part = np.flatnonzero(weight[structure.amount] > 0)
        part = part[(~structure.scheduled & (structure.wanted > 0))[structure.item[part]]]
        self.supplier = int(structure.supplier[part[0]]) if len(part) else -1
        self._offer = np.unique(structure.offer[part], return_inverse=True)[1]
        unit = weight[structure.amount[part]] / structure.size[part]
        lump, switch = weight[structure.switch[part]], structure.switch[part]
        needed = structure.wanted[structure.item[part]] * structure.most_share[part]
        # Where no column tells surplus apart, all units count, unless the switch alone buys enough.
        is_whole = structure.surplus[part] < 0
        suffices = is_whole & (switch >= 0) & (structure.low[part] >= needed)
        lump, unit = lump + suffices * unit * needed, ~suffices * unit
        needed[is_whole] = np.inf
        self._most = (unit * np.minimum(structure.high[part], needed) + lump).clip(0.0) * SAFETY
        place = np.full(len(structure.amount), -1)
        place[part] = each = np.arange(len(part))
        spare, owner = structure.spare[0], place[structure.spare[1]]
        spare, owner, has_lump = spare[owner >= 0], owner[owner >= 0], lump != 0
        self._owner = np.concatenate([each, each[has_lump], owner])
        self._column = np.concatenate([structure.amount[part], switch[has_lump], spare])
        less = -(unit * structure.surplus_size[part])[owner]
        self._weight = np.concatenate([unit * structure.size[part], lump[has_lump], less])

    def offers(self, point: Floats) -> _Offers:
        terms = self._weight * point[self._column]
        adds = np.bincount(self._owner, terms, len(self._most)).astype(float)
        is_bought, most = adds > WHOLE * self._most, np.zeros(len(adds))
        np.maximum.at(most, self._offer[is_bought], self._most[is_bought])
        is_counted = self._most <= most[self._offer]
        adds = np.bincount(self._offer, adds * is_counted, len(most)).astype(float)
        bought = np.flatnonzero(most)
        bought = bought[np.argsort(-adds[bought] / most[bought], kind="stable")]
        rank = np.full(len(most), len(most))
        rank[bought] = np.arange(len(bought))
        return _Offers(
            adds[bought], most[bought], np.where(is_counted, rank[self._offer], len(most))
        )

    def cut(self, offers: _Offers, count: int, columns: Positions, weights: Floats) -> Cut:
        """What the first so many offers add, with these further terms."""
        named = offers.rank[self._owner] < count
        columns = np.append(self._column[named], columns)
        return Cut(self._row, columns, np.append(self._weight[named], weights))


class Separator:
    """Finds the cut that a point breaks most, for each load and each claim."""

    def __init__(self, matrix: Matrix, structure: Structure, params: SearchParams) -> None:
        self._least, about = params.least_breach, matrix.columns_about
        self._used = len(matrix.cost) + np.arange(about.supplier.max(initial=-1) + 1)  # by supplier
        used = np.flatnonzero(about.what == Kind.USED)
        self._used[about.supplier[used]] = used
        rows = np.flatnonzero(matrix.rows_about.what == Role.LOAD).tolist()
        self._loads = [_Row(matrix, structure, row, 1.0) for row in rows]
        self._claims = [(_Row(matrix, structure, c.row, -1.0), c) for c in structure.claims]
        self.work = params.cutting_work * (len(self._loads) + len(self._claims))  # of one turn

    def broken_by(self, point: Floats) -> tuple[list[int], csr_array]:
        """The cuts' sources, and their weights by cut and column."""
        point = np.append(point, np.ones(len(self._used)))
        cuts = [cut for row in self._loads for cut in self._load_cuts(row, point)]
        cuts += [cut for own in self._claims for cut in self._claim_cuts(*own, point)]
        rows = np.repeat(np.arange(len(cuts)), [len(cut.columns) for cut in cuts])
        columns = np.concatenate([rows[:0], *(cut.columns for cut in cuts)])
        weights = np.concatenate([point[:0], *(cut.weights for cut in cuts)])
        table = csr_array((weights, (rows, columns)), (len(cuts), len(point)))
        table.data[np.abs(table.data) < 1e-9] = 0.0  # what is left where two terms cancel
        table.eliminate_zeros()
        return [cut.source for cut in cuts], table

    def _load_cuts(self, row: _Row, point: Floats) -> Iterator[Cut]:
        """To do without its last truck, a load must fall short of its most by that truck's load.

        This is a mixed-integer rounding, with the size of each kind of truck tried as the divisor.
        """
        trucks, room = row.columns[row.weights < 0], -row.weights[row.weights < 0]
        hired = point[trucks]
        if np.allclose(hired, hired.round()) or not len((offers := row.offers(point)).adds):
            return
        most = offers.most.cumsum()[:, None]  # by how many offers are named, then by divisor
        size = np.minimum(np.append(room, np.inf), most)
        full = np.ceil(most / size) - 1
        rest = most - full * size
        whole, part = np.divmod(np.minimum(room, most)[:, None], size[..., None])
        worth = whole * rest[..., None] + np.minimum(part, rest[..., None])
        rides, used = most - rest * (full + 1), self._used[row.supplier]
        breach = offers.adds.cumsum()[:, None] - worth @ hired - rides * point[used]
        best = np.unravel_index((breach / most).argmax(), breach.shape)
        if breach[best] > self._least * most[best[0], 0]:
            terms = np.append(trucks, used), -np.append(worth[best], rides[best])
            yield row.cut(offers, int(best[0]) + 1, *terms)

    def _claim_cuts(self, row: _Row, claim: Claim, point: Floats) -> Iterator[Cut]:
        """Switches that are partly on can claim only that part of what each offer adds."""
        tiers = np.flatnonzero(point[claim.switches] > WHOLE)
        if np.allclose(point[claim.switches[tiers]], 1.0):
            return
        offers = row.offers(point)
        for own in [*tiers[:, None], *[tiers] * (len(tiers) > 1)]:
            switches = claim.switches[own]
            count = int((offers.adds > offers.most * point[switches].sum()).sum())
            kept = ~np.isin(row.columns, np.delete(claim.columns, own))
            most = offers.most[:count].sum()
            weights = np.append(row.weights[kept], np.full(len(own), -most))
            cut = row.cut(offers, count, np.append(row.columns[kept], switches), weights)
            if count and cut.weights @ point[cut.columns] > self._least * most:
                yield cut
