"""Twenty tenders for each seed, of varied size, rules and shape. Each is known to have a plan.

Each gets a formula's default limit. The search was tuned on the first 500, so they are skipped.
"""

import statistics
from collections.abc import Iterator, Sequence

from benchmarks.harness import Row, agreement, log, timed
from benchmarks.tenders import varied
from xlproc.control import Control
from xlproc.errors import NoPlanError
from xlproc.models.orders import Problem, solve

FIRST, EACH, LIMIT = 500, 20, 5.0


def _gap(problem: Problem) -> float | None:
    try:
        plan = solve(problem, control=Control().within(LIMIT))
    except NoPlanError:
        return None
    return None if plan.uncovered else plan.gap


def run(seeds: Sequence[int]) -> Iterator[Row]:
    runs = []
    for number in (FIRST + EACH * (seed - 1) + n for seed in seeds for n in range(EACH)):
        problem = varied(number)
        runs.append(timed(lambda event=problem: _gap(event)))
        log(f"  {number}: {len(problem.suppliers)} × {len(problem.items)}, gap and time {runs[-1]}")
    gaps, seconds = zip(*runs, strict=True)
    work, known = f"{len(gaps)} varied tenders at {LIMIT:g} s", [g for g in gaps if g is not None]
    yield agreement(f"{work}: a plan", "none", (gap is not None for gap in gaps), "all")
    late = sum(taken > LIMIT + 1 for taken in seconds)
    measured = f"{late} took longer; {max(seconds):.1f} s at most"
    yield Row(f"{work}: time limit", "none", measured, f"{LIMIT:g} s and about 1 more", not late)
    median, high = statistics.median(known), statistics.quantiles(known, n=10)[-1]
    measured = f"median {median:.2%}; nine in ten under {high:.2%}; at most {max(known):.2%}"
    yield Row(f"{work}: stated gap", "none", measured, "median at most 1%", median <= 0.01)
