"""The programme with fractions allowed, kept in HiGHS so that each solve starts from the last."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from scipy.sparse import csr_array

from xlproc.models.orders.milp.highs import load
from xlproc.models.orders.milp.matrix import Floats, Indices, Matrix
from xlproc.models.orders.search.params import SearchParams

# A unit of work is roughly a tenth of a second; starting a solve is as dear as a few pivots.
WORK_UNIT = 3e6
SETUP_PIVOTS = 15

Poll = Callable[[], None]  # raises when it is time to stop


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The best fractional point, and what a unit more of each row's limit would cost."""

    cost: float
    values: Floats
    duals: Floats


class Solvable(Protocol):
    """What a tree asks of a relaxation."""

    @property
    def work(self) -> float: ...
    def limit(self, columns: Indices, lower: Floats, upper: Floats) -> None: ...
    def solve(self, cutoff: float = math.inf) -> float | None: ...
    def values(self) -> Floats: ...


class Relaxation:
    """A linear programme whose bounds can be changed."""

    def __init__(self, matrix: Matrix, poll: Poll, params: SearchParams) -> None:
        self._poll, self._params = poll, params
        self._stops_early = len(matrix.cost) > params.exact_up_to
        self.work = 0.0  # so far; a count that stands in for time
        fractional = replace(matrix, integral=np.zeros_like(matrix.integral))
        self._highs = load(fractional, presolve="off")
        # HiGHS refuses to run if the calling thread last used a pool of another size.
        self._highs.resetGlobalScheduler(True)

    def limit(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns, lower, upper)

    def set_costs(self, columns: Indices, costs: Floats) -> None:
        self._highs.changeColsCost(len(columns), columns, costs)

    def add_columns(self, costs: Floats, columns: csr_array, upper: float) -> None:
        """Each row of `columns` is a new column, from 0 to `upper`."""
        limits = np.zeros(len(costs)), np.full(len(costs), upper)
        self._highs.addCols(len(costs), costs, *limits, *_entries(columns))

    def add_rows(self, rows: csr_array, upper: Floats) -> None:
        self._highs.addRows(len(upper), np.full(len(upper), -np.inf), upper, *_entries(rows))

    def solve(self, cutoff: float = math.inf) -> float | None:
        """The least cost, or `cutoff` once it is sure to be reached. None if HiGHS fails."""
        if self._stops_early:
            self._highs.setOptionValue("objective_bound", cutoff)
        rows, columns = self._highs.getNumRow(), self._highs.getNumCol()
        each = (rows + columns / 4 + 100) / WORK_UNIT
        # HiGHS loses its way when it is stopped too often, so each stint is longer than the last.
        for stint in range(1, self._params.most_stints + 1):
            self._poll()
            most = math.ceil(stint * self._params.stint_work / each)
            self._highs.setOptionValue("simplex_iteration_limit", most)
            self._highs.run()
            pivots = self._highs.getInfoValue("simplex_iteration_count")[1]
            self.work += (pivots + SETUP_PIVOTS) * each
            ending = self._highs.getModelStatus().name
            if ending != "kIterationLimit":
                break
        if ending == "kOptimal":
            return float(self._highs.getObjectiveValue())
        return {"kInfeasible": math.inf, "kObjectiveBound": cutoff}.get(ending)

    def values(self) -> Floats:
        """The point of the last solve."""
        return np.array(self._highs.getSolution().col_value)

    def duals(self) -> Floats:
        return np.array(self._highs.getSolution().row_dual)

    def optimum(self) -> Relaxed | None:
        """Solve in full. None if no point was found."""
        cost = self.solve()
        if cost is None or cost == math.inf:
            return None
        return Relaxed(cost, self.values(), self.duals())


def _entries(rows: csr_array) -> tuple[int, Indices, Indices, Floats]:
    return rows.nnz, rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32), rows.data
