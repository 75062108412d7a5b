"""Work on a second core, while the search runs on the first.

HiGHS gets the exact model of a small event, as it may prove what patterns cannot, and is
handed each better plan. Better prices are worked out ahead of need. What the search has not asked
for counts only if it is cut short, so a search that ends by itself is the same each time.
"""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Iterator
from contextlib import suppress
from queue import SimpleQueue

from xlproc.control import Control, Status
from xlproc.errors import CheckError
from xlproc.models.orders.milp.highs import HAS_THREADS, PATIENCE, run_highs
from xlproc.models.orders.milp.matrix import Outcome
from xlproc.models.orders.search.incumbent import Incumbent, InterruptedSearchError
from xlproc.models.orders.search.patterns.boxstep import Step


class Companion:
    """HiGHS starts at once, if the event is small and there is a core for it."""

    def __init__(self, incumbent: Incumbent, deadline: float, seed: int) -> None:
        self._incumbent, self._dismissed = incumbent, threading.Event()
        self._outcome, self._bound = Outcome(None, -math.inf, Status.TIME_LIMIT), -math.inf
        self._control = Control(deadline, self._dismissed.is_set)
        self._has_core = HAS_THREADS and (os.cpu_count() or 1) > 1
        self._highs = threading.Thread(target=self._solve, args=(seed,), name="HiGHS")
        if self._has_core and len(incumbent.matrix.cost) <= incumbent.params.accompanied:
            self._highs.start()

    def _solve(self, seed: int) -> None:
        incumbent = self._incumbent
        if self._dismissed.wait(incumbent.params.head_start):
            return
        control = self._control.within(self._control.remaining() - PATIENCE)  # it is slow to stop
        with suppress(CheckError):  # figures that HiGHS refuses are the search's to report
            self._outcome = run_highs(
                incumbent.matrix, control, incumbent.gap, seed, None, lambda: incumbent.best
            )

    def ahead(self, steps: Iterator[Step]) -> Iterator[Step]:
        """The same steps, worked out before they are asked for. They must use this `poll`."""
        if not self._has_core:
            return steps
        done: SimpleQueue[Step | None] = SimpleQueue()

        def run() -> None:
            try:
                with suppress(CheckError, InterruptedSearchError):
                    for step in steps:
                        self._bound = max(self._bound, step.proof.bound)
                        done.put(step)
            finally:
                done.put(None)

        threading.Thread(target=run, name="Bound").start()
        return iter(done.get, None)

    def poll(self) -> None:
        """Only the search's own thread may report progress."""
        if not self._has_core:
            self._incumbent.poll()
        elif status := self._control.stop_reason():
            raise InterruptedSearchError(status)

    def dismiss(self) -> None:
        self._dismissed.set()

    def bettered(self, outcome: Outcome) -> Outcome:
        """The outcome of a search that was cut short, with the best plan and bound of all."""
        if self._highs.is_alive():
            self._highs.join(2 * PATIENCE)
        self._incumbent.offer(self._outcome.values)
        for bound in (self._outcome.bound, self._bound):
            self._incumbent.raise_bound(bound)
        return self._incumbent.joined(outcome)
