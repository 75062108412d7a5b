"""Every figure that the search is tuned by."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class SearchParams:
    """Effort is counted in work, of which a unit is roughly a tenth of a second.

    None of these can make a plan invalid or a bound false.
    """

    # Ways through
    tiny: int = 120  # columns; up to here, a plain tree ends before HiGHS has warmed up
    proof_work: float = 1.0  # that this tree is given
    least_gain: float = 1e-5  # share of the cost that a step must save to count as paying
    large_offer: float = 0.9  # share of an item that some offer must cover, for it to suit patterns
    least_patterned: float = 0.3  # share of the parts that must suit them
    patience: int = 64  # the most effort that patterns get before HiGHS, unless they still pay;
    patience_columns: int = 400  # it is 1 at this size, and grows with its square
    bounding_time: float = 0.4  # past the deadline, as a share of the time that a first plan took
    accompanied: int = 10_000  # columns; up to here, HiGHS works on the exact model meanwhile,
    head_start: float = 0.25  # after so many seconds, in which most small events are settled

    # Panels: choices of gates
    first_panels: int = 16  # tried for a first plan
    surveys: int = 3  # in a round, while each finds a better panel
    most_swaps: int = 24  # suppliers that are shut in turn, in a survey
    panels_per_survey: int = 2  # beyond the effort
    kept_panels: int = 6
    hopeful: float = 4e-3  # share of the cost; a panel so near the best has its gates swapped,
    failed_swaps: int = 12  # until so many in a row save nothing,
    swap_work: float = 3.0  # each with this much work for its thresholds
    large_gain: float = 0.012  # share of the cost, that is made into a plan at once
    most_pairs: int = 4000  # of gates, among which swaps are sought
    heavy_item: float = 0.08  # share of the cost; such an item leaves the patterns if it is mixed
    false_hope: float = 4e-3  # in a panel that promised to beat the best plan by this share
    poor_plan: float = 0.05  # share above the best panel's mix, from which a plan is repaired,
    repair_gain: float = 1e-3  # while each turn saves this share
    price_step: float = 0.05  # the most that one panel moves the prices of goods
    dead_ends: int = 6  # after which a dive is given up, as it undoes only its last steps
    short_dive_work: float = 30.0
    fleet_work: float = 1.0  # for each unit of effort,
    extra_patterns: int = 60  # as are the patterns that HiGHS gets beyond the mix,
    most_patterns: int = 400  # up to so many
    poor_fit: float = 1.5e-3  # share by which the best plan may exceed a mix with whole fleets,
    large_item: float = 2e-3  # before its items above this share are held to one pattern each:
    most_held: int = 16  # so many at most,
    held_rise: float = 0.1  # unless that adds this share of an item's cost

    # Small events, where whole trucks weigh most, and branch and price
    small_passages: int = 1500  # up to this size
    small_panels: int = 2000  # over its passages: how many more panels it tries,
    small_fleet_work: float = 3.0  # and its work on fleets, for each unit of effort
    branching_work: float = 20.0  # for each unit of effort
    plunge: float = 0.1  # share of the gap by which a branch is followed above the bound
    leaf_slack: float = 5e-3  # share of the cost; a leaf that is so near goes to HiGHS,
    highs_work: float = 1.0  # which counts for so much

    # Pricing of patterns
    beam: int = 16  # unfinished patterns kept for each item
    sizes: int = 6  # tried for each line, from the largest down
    branches: tuple[int, ...] = (12, 24, 48)  # next lines tried; more while the rest may pay,
    most_branches: int = 1_000_000  # up to so many for all items,
    first_branches: int = 30_000  # or so many until there is a plan
    wide: int = 10  # times the beam and the sizes, for an item whose bound is poor,
    most_wide: int = 12  # and for so many items
    most_lines: int = 8  # in a pattern
    patterns_per_pricing: int = 6  # pooled for each item
    margin: float = 0.01  # share of an item's cost by which those may be dearer than its best
    most_misjudged: float = 0.05  # share by which an item's own rules may raise its cost unforeseen
    pricing_work: float = 1.5e-5  # for each part

    # Column generation
    pricing_rounds: int = 4
    convergence: float = 1e-4  # share of the cost
    columns_at_once: int = 2  # for each item
    items_at_once: int = 30  # that get them, while a row is broken
    reading_work: float = 5e-7  # for each pattern, after each solve
    fine: float = 1.0  # times the event's cost, for breaking a row by what its largest item adds

    # Cuts
    cut_rounds: int = 4  # for a panel
    least_breach: float = 0.01  # share of the most that a cut's offers add to its row
    cut_fine: float = 100.0  # in place of `fine`, once a cut has made the mix pay that
    cutting_work: float = 1e-3  # for each row

    # Boxstep
    repriced_passages: int = 20_000  # beyond this size, a step takes longer than it is worth
    wide_gap: float = 0.01  # from which a round waits for better prices:
    awaited_steps: int = 4  # for so many steps at most,
    awaited_passages: int = 40_000  # and for so many passages in all, for each unit of effort
    guiding_mixes: int = 2  # of those steps, that are rounded to panels:
    mostly_open: float = 0.6  # such a gate is opened,
    nearly_shut: float = 0.02  # and such a one is shut if that can be done
    dual_step: float = 0.15  # share of a usual part's cost by which one row may move it,
    worth_step: float = 0.1  # and of an item's cost by which its worth may rise, in a step
    idle_steps: int = 3  # in a row, after which they end

    # Choice of gates
    item_groups: int = 8  # each with cuts of its own
    benders_rounds: int = 60
    benders_work: float = 4e-7  # for each pattern
    benders_rounds_in_dive: int = 2
    supply_rows: int = 30  # added at once
    minor: float = 0.25  # a lesser line passes if its gate is this share as open as the main one
    uncovered: float = 3.0  # times an item's cost, for leaving it no open way
    unseen: float = 0.02  # share added to the cost of a mix of offers that is not yet a pattern

    # Linear programmes and trees
    stint_work: float = 5.0  # of pivots, before the first poll
    most_stints: int = 12  # more is going round in circles
    exact_up_to: int = 200  # columns; there the last pivots cost nothing, and give a truer bound
    steep: float = 2e-4  # a step of a dive that adds this share has its other side tried too

    # Neighbourhoods
    nodes: int = 50
    first_nodes: int = 2000  # where the first point found will do
    small_gap: float = 3e-5  # to which a subproblem is solved, as a share of the whole cost
    neighbourhood: tuple[float, float, float] = (40, 200, 1500)  # least, first and most columns

    # Rounding: suppliers and fleets
    one_tree: int = 2500  # columns; up to here, one tree chooses suppliers and fleets together
    rough_first: int = 20_000  # columns; beyond this, a rough plan comes before the fleets
    lines_per_supplier: int = 80  # that stay free while fleets are chosen
    lines_per_item: int = 4
    reserves: tuple[float, ...] = (0.1, 0.4, 1.5, 5.0)  # spare packs of room; the next if none fit
    freed_suppliers: int = 8  # whose fleets are chosen anew together
    many_counts: int = 64  # of trucks, that are split; so many are rounded in batches,
    rounded_at_once: float = 0.35  # each of this share,
    rounded_singly: int = 24  # but for the last few, which are settled one by one
    rounded_up: int = 4  # or, for an early plan, rounded up together
    dive_work: float = 0.02  # for each column, beyond the budget, while there is no choice at all
    most_replaced: int = 12  # trucks of a kind, and kinds, that are compared

    # Rounding: whole units
    packed_per_round: int = 3
    poor_packing: float = 2e-3  # share of the cost that whole units add
    rescue_turns: int = 4  # of neighbourhoods then, for each unit of effort
    steps_per_supplier: int = 15  # for each unit of effort
    slots: int = 24  # changes kept for each item,
    slots_per_line: int = 4
    own_changes: int = 100  # and weighed for a supplier at each step;
    in_pairs: int = 48  # the best of those are tried two at a time,
    in_triples: int = 16  # and the very best three at a time
    urgent: float = 0.7  # share of steps that go to a supplier with a fault, while there is one
    fine_rise: float = 2.0  # each time that a supplier fails to mend its fault
    fine_decay: float = 0.9  # in as many steps as there are suppliers
    fine_range: tuple[float, float] = (0.1, 1e4)  # times the first
    item_rule_fine: float = 1e3  # times the dearest change; one move mends it, so it comes first
    shortage_fine: float = 1e7

    # Schedules
    few_flows: int = 300  # up to here, the exact model alone does better
    provable_flows: int = 2000  # so many get one round before it, and twice as many get three
    core_flows: int = 25_000  # in the relaxation that gives the prices
    stand_in_freight: float = 0.01  # share added to the price of the flows left out of it
    loosest_row: float = 100.0  # most times that a row's limit may exceed its load, to be in it
    first_iterations: int = 2000  # of that relaxation, for each unit of effort,
    relaxing_effort: int = 2  # up to this effort
    relaxing_share: float = 0.4  # of the time left, that one solve of it may take,
    longest_relaxing: float = 10.0  # and the most seconds, as it cannot be cancelled
    schedules_per_item: int = 4
    schedules_per_supplier: int = 3  # of those
    schedule_margin: float = 0.02  # share by which they may be dearer than the best
    widths: tuple[int, ...] = (1, 4, 16)  # times as many and as dear, until the rules are kept
    most_sources: int = 16  # stretches of an item that are tried in pairs
    choosing_share: float = 0.5  # of the time left, for one choice among the patterns
    schedule_gap: float = 3e-4  # to which that choice is solved
