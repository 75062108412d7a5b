"""The sums and gates from which terms build their rows. A pick is an array of entries."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from xlproc.models.orders.cover import Cover
from xlproc.models.orders.milp.matrix import Claim, Floats, Gate, Indices, Kind, Role, Structure
from xlproc.models.orders.milp.parts import Parts, grouped
from xlproc.models.orders.milp.schedule import Schedule, Tariff
from xlproc.models.orders.milp.statement import NOTHING, Names, Positions, Sum
from xlproc.models.orders.plan import DeliveryKey
from xlproc.models.orders.problem import Key
from xlproc.models.orders.scope import Group, Scope

NO_ENTRIES = NOTHING.columns


class Model(Parts):
    """Minimises the evaluated cost, unless it is given another objective."""

    def prepare(
        self,
        cover: Cover,
        single_trucks: Mapping[DeliveryKey, int],
        cautious: bool,
        least_cost: Callable[[float], float],
    ) -> None:
        """`least_cost` is what no plan with goods of some value can undercut."""
        self._least_cost = least_cost
        self.cautious = cautious  # see `goods`
        self.estimated: set[int] = set()  # the offers of which some value is not exact
        self.cover = cover
        self.single_trucks = single_trucks  # how many of each kind to model one by one
        self.costs: list[Sum] = []  # beyond the goods
        self.tariffs: dict[DeliveryKey, list[Tariff]] = defaultdict(list)  # for the search
        self.missing = self.lateness = NOTHING
        self.open_offer, self.open_value = -1, NOTHING  # an offer whose value is a variable
        self.open_parts = NO_ENTRIES
        self.open_guess = 0.0  # the unit price that shares out that value among its units
        self.offer_rank = {offer.key: n for n, offer in enumerate(self.offers)}
        self.delivery_rank = {key: n for n, key in enumerate(self.deliveries)}
        items = [self.problem.item[name] for name in self.items]  # the next three are by item
        self.unit_load = np.array([item.load for item in items], dtype=float).reshape(-1, 3)
        self.units_per_pallet = np.array([item.units_per_pallet for item in items], dtype=float)
        self.is_whole = np.array([self.problem.is_whole(name) for name in self.items], dtype=bool)
        parts = np.arange(self.parts)
        self._of_supplier = grouped(self.supplier, parts)
        self.bidders = [self.problem.supplier[self.suppliers[n]] for n in self._of_supplier]
        self._of_item = grouped(self.item, parts)
        self.fewest, self.most = np.zeros(len(items)), np.full(len(items), np.inf)
        self.least_share, self.most_share = np.zeros(self.parts), np.ones(self.parts)
        self.value_share = dict.fromkeys(self.suppliers, 1.0)  # the most of all goods, by the rules
        self._thresholds: list[tuple[int, str, float]] = []
        self._used: dict[tuple[str, bytes], Sum] = {}
        self._made: dict[DeliveryKey, Sum] = {}
        self._gates: list[Gate] = []
        self._claims: list[Claim] = []
        self._gated = np.zeros(self.parts, dtype=bool)

    def about(self, name: str, supplier: str = "", item: str = "") -> Names:
        return Names(name, self.supplier_rank[supplier], self.item_rank[item])

    def about_delivery(self, name: str, key: DeliveryKey) -> Names:
        return Names(name, self.supplier_rank[key[0]], delivery=self.delivery_rank[key])

    def about_all(self, name: str, pick: Positions) -> Names:
        """Names the supplier, item and delivery that all the entries share, if any."""
        ranks = (own[pick] for own in (self.supplier, self.item, self.delivery))
        return Names(name, *(r[0] if len(r) and (r == r[0]).all() else -1 for r in ranks))

    def pick(self, supplier: str = "", item: str = "") -> Positions:
        """All that a supplier offers of an item; "" stands for all."""
        who = self.supplier_rank[supplier]
        if not item:
            return self._of_supplier.get(who, NO_ENTRIES) if supplier else np.arange(self.parts)
        parts = self._of_item.get(self.item_rank[item], NO_ENTRIES)
        return parts[self.supplier[parts] == who] if supplier else parts

    def pick_offer(self, key: Key) -> Positions:
        parts = self.pick(*key[:2])
        return parts[np.flatnonzero(self.offer[parts] == self.offer_rank.get(key, -1))]

    def pick_scope(self, scope: Scope, by_need: bool = False) -> Positions:
        """All that is bought for some needs. With `by_need`, no entry is for two of them."""
        picks = [NO_ENTRIES]
        for item, needs in scope.items():
            parts, number = self.pick("", item), len(self.problem.item[item].needs)
            if len(needs) < number or (by_need and number > 1):
                entries = self.inside(parts)[0]
                parts = entries[np.isin(self.need[entries], needs)]
            picks.append(parts)
        return np.sort(np.concatenate(picks))

    def counted(self, scope: Positions, group: Group) -> Positions:
        if group.counted is None:
            return scope
        ranks = [self.offer_rank.get(key, -1) for key in group.counted]
        return scope[np.isin(self.offer[scope], ranks)]

    def by_supplier(self, pick: Positions) -> dict[str, Positions]:
        return {self.suppliers[n]: own for n, own in grouped(self.supplier, pick).items()}

    @cached_property
    def on_delivery(self) -> dict[DeliveryKey, Positions]:
        """The parts of each delivery. Use `loose` for more than their quantity."""
        groups = grouped(self.delivery, np.arange(self.parts))
        return {self.deliveries[n]: parts for n, parts in groups.items()}

    def loose(self, parts: Positions) -> Positions:
        """A pick for some parts whose offers may have other parts too."""
        pooled = self.scheduled[self.item[parts]]
        return np.concatenate([parts[~pooled], self.inside(parts[pooled])[0]])

    def up_to(self, pick: Positions, enough: float | Floats, weights: Floats | float = 1.0) -> Sum:
        """The quantity, where no stretch counts for more than `enough`: a tighter relaxation."""
        part, size, whole = self.part[pick], self.size[pick], pick < self.parts
        suffices = whole & self.switched[part] & (self.low[part] >= enough)
        size = np.where(whole & (self.pack[part] > 0), np.minimum(size, enough), size)
        size = np.where(suffices, enough * self.leads[part], size)
        return Sum(np.where(suffices, self.switch[part], self.column[pick]), size * weights)

    def goods(
        self,
        pick: Positions,
        weights: Floats | float = 1.0,
        enough: float = math.inf,
        most: bool = False,
    ) -> Sum:
        """The goods value. A stretch or pack that is worth more than `enough` counts for just that.

        The value of only some of an incremental offer's units is not linear. It is then the least
        that it can be, or the `most`: whichever keeps the row from cutting off a plan. A cautious
        model takes the opposite, so that it holds only valid plans but gives no bound.
        """
        part, whole, weight = (
            self.part[pick],
            pick < self.parts,
            np.broadcast_to(weights, len(pick)),
        )
        low, price, base = self.low[part], self.price[part], self.base[part]
        ends = np.where((base * weight > 0) == (most != self.cautious), low, self.high[part])
        estimated = ~whole & (base != 0) & (low < self.high[part])
        self.estimated.update(self.offer[pick[estimated]].tolist())
        opened = self.offer[pick] == self.open_offer
        price = price + np.where(
            whole, 0.0, base / np.where(base, ends, 1) + opened * self.open_guess
        )
        fixed = whole & self.switched[part] & self.leads[part]
        suffices = whole & self.switched[part] & (base + price * low >= enough)
        worth = np.where(suffices, 0.0, price * self.size[pick])
        countable = whole & (self.pack[part] > 0) & (base == 0)
        worth = np.where(countable, np.minimum(worth, enough), worth)
        lump = np.where(suffices, enough, base) * weight
        value = Sum(self.column[pick], worth * weight) + Sum(self.switch[part[fixed]], lump[fixed])
        if not opened.any():
            return value
        own = self.open_value
        if not whole[opened].all():  # the units outside the pick come off, at the guess
            own -= self.quantity(self.open_parts) * self.open_guess
        return value + own * float(weight[opened][0])

    def surplus(self, pick: Positions, weights: Floats | float = 1.0, valued: bool = False) -> Sum:
        """The units in a pick that serve no need, or their value."""
        whole, weight = pick < self.parts, np.broadcast_to(weights, len(pick))
        self.divide(pick[whole])
        inside, owner = self.inside(pick[whole])
        entries = np.concatenate([inside, pick[~whole]])
        weight, spare = (
            np.concatenate([weight[whole][owner], weight[~whole]]),
            self.is_surplus(entries),
        )
        entries, weight = entries[spare], weight[spare]
        is_open = self.offer[entries] == self.open_offer
        price = np.where(is_open, self.open_guess, self.surplus_price[entries])
        return self.quantity(entries) * (weight * price if valued else weight)

    def suppliers_in(self, terms: Sum, pick: Positions) -> Positions:
        """For each term of a quantity, goods value or surplus of the pick, its supplier's rank."""
        opened = self.open_parts
        entries = np.concatenate([pick, self.inside(pick[pick < self.parts])[0], opened])
        own = self.column[entries], self.switch[self.part[entries]], self.open_value.columns
        columns, entries = np.concatenate(own), np.concatenate([entries, entries, opened[:1]])
        entry = np.zeros(self.width, np.intp)
        entry[columns] = entries
        return self.supplier.take(entry[terms.columns])

    def most_quantity(self, pick: Positions) -> float:
        return self._most(pick, self.high)

    def most_value(self, pick: Positions) -> float:
        if self.open_offer in self.offer[pick]:
            return self.most_goods
        return min(self.most_goods, self._most(pick, self.base + self.price * self.high))

    def _most(self, pick: Positions, by_part: Floats) -> float:
        offers, owner = np.unique(self.offer[pick], return_inverse=True)
        most = np.zeros(len(offers))
        np.maximum.at(most, owner, by_part[self.part[pick]])
        return float(most.sum())

    def total_cost(self) -> Sum:
        return Sum.total([self.goods(self.pick()), *self.costs]).merged()

    def forbid(self, pick: Positions) -> None:
        self.fix_at_zero(self.column[pick])
        self.fix_at_zero(self.switch[pick[pick < self.parts]])

    def only_if(self, name: str, pick: Positions, gate: Sum, free: float = 0.0) -> None:
        """Nothing of the pick is bought unless `free + gate` reaches 1."""
        parts, rest = pick[pick < self.parts], pick[pick >= self.parts]
        leads = parts[self.leads[parts]]
        full = np.where(self.switched[leads], 1.0, self.size[leads] / self.high[leads])
        role = Role.LADDER if free else Role.GATE
        self._gate(name, leads, self.offer[leads], Sum(self.switch[leads], full), gate, free, role)
        if len(parts) and not free:
            self._gates.append(Gate(_indices(gate.columns), _indices(parts)))
        # All flows to one need share a row, which is far tighter than a row for each.
        rest = rest[self.largest[rest] > 0]
        need = self.first_need[self.item[rest]] + self.need[rest]
        rows = np.where(self.is_surplus(rest), -1 - self.offer[rest], need)
        largest = np.where(self.is_surplus(rest), self.reach[self.part[rest]], self.largest[rest])
        self._gate(name, rest, rows, self.quantity(rest) * (1 / largest), gate, free, Role.OTHER)

    def _gate(
        self,
        name: str,
        entries: Positions,
        rows: Positions,
        activity: Sum,
        gate: Sum,
        free: float,
        role: Role,
    ) -> None:
        if len(entries):
            _, firsts, row = np.unique(rows, return_index=True, return_inverse=True)
            gates = Sum(np.tile(gate.columns, len(firsts)), np.tile(gate.weights, len(firsts)))
            row = np.concatenate([row, np.arange(len(firsts)).repeat(len(gate.columns))])
            names = self.about_each(name, entries[firsts])._replace(delivery=-1)
            self.between(names, activity - gates, -math.inf, free, row, role)

    def used(self, supplier: str, pick: Positions | None = None) -> Sum:
        """A switch that is on if anything is bought from the supplier, or anything of its pick."""
        everything = self.pick(supplier)
        pick = everything if pick is None else pick
        key = (supplier, pick.tobytes())
        if key not in self._used:
            whole = np.array_equal(pick, everything)
            names = self.about("used", supplier) if whole else self.about_all("used", pick)
            self._used[key] = self.add(names, kind=Kind.USED if whole else Kind.OTHER)
            self.only_if("if_used", pick, self._used[key])
            self._gated[pick[pick < self.parts]] = True
        return self._used[key]

    def made(self, key: DeliveryKey) -> Sum:
        """A switch that is on if the delivery brings anything."""
        if key not in self._made:
            self._made[key] = self.add(self.about_delivery("made", key), kind=Kind.DELIVERY)
            self.only_if("if_made", self.loose(self.on_delivery[key]), self._made[key])
        return self._made[key]

    def threshold(self, names: Names, supplier: str, value: float) -> Sum:
        """A switch that the caller keeps off unless the supplier's goods are worth `value`."""
        switch = self.add(names)
        self._thresholds.append((switch.columns[0], supplier, value))
        return switch

    def claim(self, names: Names, claimed: Sum, switches: Sum, goods: Sum) -> None:
        """The goods are worth what is claimed, on the terms that `Claim` gives."""
        if self.open_offer < 0:  # a part of an open offer's value is a guess, and may be negative
            terms = _indices(claimed.columns), _indices(switches.columns)
            self._claims.append(Claim(self.height, *terms))
        self.at_most(names, claimed - goods)

    def nest_used(self) -> None:
        """A supplier that is used for several items is used, which a relaxation cannot see."""
        for (supplier, key), switch in list(self._used.items()):
            whole = self._used.get((supplier, self.pick(supplier).tobytes()), switch)
            if whole is not switch and np.ptp(self.item[np.frombuffer(key, np.intp)]):
                self.at_most(self.about("used_at_all", supplier), switch - whole, role=Role.CUT)

    def keep_to_one_stretch(self) -> None:
        """State last, as an offer that is tied to a `used` switch keeps to one already."""
        offer = self.offer[: self.parts]
        several = np.bincount(offer[self.leads], minlength=1)[offer] > 1
        self.only_if("one_step", np.flatnonzero(several & ~self._gated), NOTHING, free=1.0)

    def structure(self) -> Structure:
        parts = np.arange(self.parts)
        spare = np.flatnonzero(~np.isnan(self.surplus_price))[::-1]  # the part's own step wins
        surplus, surplus_size = np.full(self.parts, -1), np.ones(self.parts)
        surplus[self.part[spare]], surplus_size[self.part[spare]] = (
            self.column[spare],
            self.size[spare],
        )
        switch = np.where(self.switched, self.switch, -1)
        ranks = (own[parts] for own in (self.offer, self.supplier, self.item, self.delivery))
        amount, switches, spares, offer, supplier, item, delivery = map(
            _indices, (self.column[parts], switch, surplus, *ranks)
        )
        return Structure(
            *(amount, switches, spares, offer, supplier, item, delivery),
            *(self.low, self.high, self.pack, self.size[parts], surplus_size),
            wanted=np.array([self.cover.quantities.get(item, 0.0) for item in self.items], float),
            scheduled=self.scheduled,
            may_fall_short=self.cover.slack > 0,
            gates=tuple(self._gates),
            claims=tuple(self._claims),
            spare=(_indices(self.column[spare]), _indices(self.part[spare])),
            fewest=self.fewest,
            token=np.array([self.problem.token(item) for item in self.items]),
            most=self.most,
            least_share=self.least_share,
            most_share=self.most_share,
            schedule=self._schedule(),
            thresholds={
                column: self._least_cost(value / self.value_share[supplier])
                for column, supplier, value in self._thresholds
                if self.value_share[supplier]
            },
        )

    def _schedule(self) -> Schedule:
        flows = np.flatnonzero(self.scheduled[self.item[self.parts :]]) + self.parts
        need = self.first_need[self.item[flows]] + self.need[flows]
        lanes = {lane: n for n, lane in enumerate(dict.fromkeys(k[:2] for k in self.deliveries))}
        return Schedule(
            column=self.column[flows],
            size=self.size[flows],
            part=self.part[flows],
            need=np.where(self.is_surplus(flows), -1, need),
            days_late=self.days_late[flows],
            quantity=self.needed,
            item=np.repeat(np.arange(len(self.items)), np.diff(self.first_need)),
            stretch=self.stretch,
            price=self.price,
            load=self.unit_load,
            lane=np.array([lanes[key[:2]] for key in self.deliveries], dtype=np.intp),
            tariffs={self.delivery_rank[key]: own for key, own in self.tariffs.items()},
        )


def _indices(positions: Positions) -> Indices:
    return positions.astype(np.int32)
