"""Decides from the top down, in rounds of doubling effort: gates, then fleets, then patterns."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from xlproc.models.orders.milp.matrix import Floats, Matrix
from xlproc.models.orders.search.companion import Companion
from xlproc.models.orders.search.incumbent import Incumbent
from xlproc.models.orders.search.neighbourhoods import Neighbourhoods
from xlproc.models.orders.search.patterns.boxstep import Boxstep, Step
from xlproc.models.orders.search.patterns.branch_and_price import BranchAndPrice
from xlproc.models.orders.search.patterns.decomposition import Decomposition
from xlproc.models.orders.search.patterns.panel import Panel
from xlproc.models.orders.search.patterns.survey import Survey


class PatternRounds:
    """The search's state between rounds."""

    def __init__(
        self,
        incumbent: Incumbent,
        companion: Companion,
        split: Decomposition,
        rng: np.random.Generator,
    ) -> None:
        self._incumbent, self._companion, self._rng = incumbent, companion, rng
        self._params = params = incumbent.params
        self.patience = min(
            (len(split.matrix.cost) / params.patience_columns) ** 2, params.patience
        )
        self._near = Neighbourhoods(incumbent, rng)
        self._take_up(split)

    def _take_up(self, split: Decomposition) -> None:
        """Start afresh. Only the best plan and bound carry over."""
        self._incumbent.raise_bound(split.alone.bound)
        self._split, self._survey = split, Survey(split, self._rng)
        self._panels: list[Panel] = []  # the best few, in order
        self._tried: set[bytes] = set()
        self._passed: dict[bytes, float] = {}  # openings that swaps went through, and their costs
        self._exact: BranchAndPrice | None = None
        self._steps: Iterator[Step] = iter(())  # to ever better prices

    @property
    def bound(self) -> float:
        return self._exact.tree.bound if self._exact else -math.inf

    def play(self, effort: int) -> None:
        """One round. It ends early if the best plan comes within the gap."""
        steps = [self._begin] if effort == 1 else []
        steps += [self._descend, self._unmix, self._repair]
        for step in (*steps, self._deepen, self._explore, self._branch):
            if not self._incumbent.is_settled:
                step(effort)

    def finish(self) -> Matrix:
        return self._split.matrix

    @property
    def _is_improving(self) -> bool:
        return self._incumbent.best is not None and not self._incumbent.is_settled

    def _begin(self, effort: int) -> None:
        """A first plan as soon as may be, then a first bound, and only then a better plan."""
        incumbent, survey, fresh = self._incumbent, self._survey, []
        for _ in range(self._params.first_panels):
            openings = survey.any_opening(incumbent) if survey.choose() else []
            if not (fresh := self._new_panels(openings, 1)):
                break
            gain = (incumbent.cost - fresh[0].relaxed) / self._split.total
            if gain > self._params.large_gain and not fresh[0].is_broken:
                fresh[0].plan(incumbent, 0)
            if incumbent.best is None:
                self._work_out(fresh.pop())
            if incumbent.best is not None:
                break
        self._split.most_branches = self._params.most_branches
        is_misled = self._split.rule_out(incumbent.cost)  # that panel was chosen in a false hope
        if not (self._is_improving and self._prove()):
            return
        if len(self._split.choice) <= self._params.repriced_passages:
            box = Boxstep(self._split.apart(self._companion.poll))
            self._steps = self._companion.ahead(box.steps(survey.proof))
        if is_misled:
            self._tried.clear()
            fresh = self._new_panels(survey.any_opening(incumbent), 1)
        for panel in fresh:
            self._work_out(panel)

    def _prove(self) -> bool:
        """Choose the gates anew, for a bound. Returns whether there is a choice to go on from."""
        if not self._survey.choose():
            return False
        self._incumbent.raise_bound(self._survey.bound())
        return not self._incumbent.is_settled

    def _reprice(self, effort: int) -> list[Floats]:
        """Where the gap is wide, the prices are likely to lead the choice of gates astray.

        Gives the openings of the mixes behind the better prices, the latest first.
        """
        incumbent, params, split, mixes = self._incumbent, self._params, self._split, list[Floats]()
        wide = max(params.wide_gap, incumbent.gap) * split.total
        affordable = effort * params.awaited_passages // max(len(split.choice), 1)
        for _ in range(min(params.awaited_steps, affordable)):
            incumbent.poll()
            if incumbent.cost - incumbent.bound > wide and (step := next(self._steps, None)):
                self._survey.prices = step.proof.prices
                incumbent.raise_bound(step.proof.bound)
                mixes.insert(0, step.opening)
        return mixes[: params.guiding_mixes] if len(split.choices) else []

    def _descend(self, effort: int) -> None:
        """Assess the panels that look best, most of them near the best so far, while that pays."""
        incumbent, params = self._incumbent, self._params
        mixes = self._reprice(effort)
        is_unmatched = all(panel.planned > incumbent.cost for panel in self._panels)
        if incumbent.best is not None and is_unmatched and not mixes:  # they lead to better ones
            self._assess([incumbent.best[self._split.choices] + 0.0])
        for _ in range(params.surveys if len(self._split.choices) else 0):
            before = self._panels[:1]
            if incumbent.is_settled or not self._prove():
                return
            guided = [opening for mix in mixes for opening in self._survey.rounded(mix)]
            self._assess(guided or self._survey.any_opening(incumbent), len(guided) or 1)
            mixes = []
            for best in self._panels[: not incumbent.is_settled]:
                rise = incumbent.cost - best.relaxed
                near = self._survey.around(best.opening, rise, effort > 1)
                self._assess(near, params.panels_per_survey + effort)
                if self._split.is_small and self._is_improving:
                    swaps = self._survey.swaps(best.opening, best.prices, rise)
                    most = effort * params.small_panels // len(self._split.choice)
                    self._assess(list(swaps), most)
            if not self._is_improving or self._panels[:1] == before:
                return

    def _assess(self, openings: list[Floats], most: int = 1) -> None:
        for panel in sorted(self._new_panels(openings, most), key=lambda panel: panel.relaxed):
            self._work_out(panel)

    def _new_panels(self, openings: list[Floats], most: int) -> list[Panel]:
        """The first few that have not been tried. The survey learns from each."""
        panels, fresh = self._panels, list[Panel]()
        for opening in openings:
            if len(fresh) < most and opening.tobytes() not in self._tried:
                self._tried.add(opening.tobytes())
                fresh.append(panel := Panel(self._split, opening, self._survey.prices, self._rng))
                step = 0.5 if panels and panel.relaxed <= panels[0].relaxed else 0.25
                self._survey.learn(panel, step if panels else 1.0)
                if not len(opening):  # it is the only one
                    self._incumbent.raise_bound(panel.proof.bound)
        return fresh

    def _work_out(self, panel: Panel) -> None:
        """Take a panel as far as it may yet beat the best plan."""
        incumbent, panels = self._incumbent, self._panels
        # Each step is taken to add at least half of what it added to the best panel's cost.
        cutoff, rise = incumbent.cost, 0.0
        if has_rival := bool(panels) and panels[0].switched < math.inf:
            best = panels[0]
            cutoff, rise = (cutoff + best.switched) / 2, (best.switched - best.relaxed) / 2
        if panel.relaxed + rise < cutoff and not incumbent.is_settled:
            panel.switch(cutoff)
            margin = self._params.hopeful * self._split.total
            hope = min([incumbent.cost, *(rival.switched + margin for rival in panels)])
            if incumbent.best is not None and len(panel.opening) and panel.switched < hope:
                panel.improve(incumbent, self._survey.swaps, self._passed)
            is_staged = has_rival and cutoff < math.inf
            if is_staged and panel.switched < cutoff:
                panel.stage(0.0)
            if (panel.staged if is_staged else panel.switched) < incumbent.cost:
                panel.plan(incumbent, 0)
        if incumbent.best is None:
            self._survey.widen(panel.opening)
        panels.append(panel)
        panels.sort(key=lambda panel: (panel.switched, panel.relaxed))
        del panels[self._params.kept_panels :]

    def _unmix(self, effort: int) -> None:
        """Start over with heavy items outside the patterns, if their mixes raise false hopes.

        Half of a pattern keeps its price break and need not reach its minimum. A real half does.
        """
        incumbent, split, params = self._incumbent, self._split, self._params
        hope = incumbent.cost - params.false_hope * split.total
        poor = 1 + params.poor_plan
        misleading = [p for p in self._panels if min(p.staged, poor * p.switched) < hope]
        is_mixed = np.any([panel.mixed for panel in misleading], axis=0)
        if (heavy := is_mixed & (split.usual > params.heavy_item * split.total)).any():
            heavy |= split.heavy
            split = Decomposition(split.matrix, split.structure, split.poll, params, heavy)
            if split.is_worthwhile:
                self._take_up(split)
                self._begin(effort)
                self._descend(effort)

    def _repair(self, effort: int) -> None:
        """Where a rule needs large items split, whole patterns fall far short of a mix."""
        incumbent, before = self._incumbent, math.inf
        poor = (1 + self._params.poor_plan) * min(
            (p.switched for p in self._panels), default=math.inf
        )
        while self._is_improving and poor < incumbent.cost < before:
            before = incumbent.cost * (1 - self._params.repair_gain)
            self._near.improve()
            self._near.improve()

    def _deepen(self, effort: int) -> None:
        incumbent, params = self._incumbent, self._params
        hopeful = [panel for panel in self._panels if panel.switched < incumbent.cost]
        hopeful.sort(key=lambda panel: min(panel.staged, panel.planned))
        work = params.small_fleet_work if self._split.is_small else params.fleet_work
        for panel in hopeful[: 1 + self._split.is_small + effort // 4]:
            if not incumbent.is_settled:
                if panel.staged == math.inf:  # the first turn only dives
                    panel.stage(0.0)
                panel.stage(effort * work, incumbent.cost if self._split.is_small else math.inf)
                if (
                    panel.staged < incumbent.cost or not self._split.is_small
                ):  # then fleets are rough
                    panel.plan(incumbent, min(effort * params.extra_patterns, params.most_patterns))

    def _branch(self, effort: int) -> None:
        incumbent, split = self._incumbent, self._split
        if self._split.is_small:
            self._exact = self._exact or BranchAndPrice(incumbent, split, self._survey.prices)
            self._exact.advance(effort * self._params.branching_work)
            incumbent.raise_bound(self.bound)

    def _explore(self, effort: int) -> None:
        for _ in range(effort - 1 + self._split.is_small):
            if self._is_improving:
                self._near.improve()
