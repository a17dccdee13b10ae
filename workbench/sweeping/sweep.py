"""The optimal partition at every resolution in a range.

Each partition's value is a line in γ, so the optimum is the upper envelope of lines, and convex. A
partition that is optimal at both ends of an interval is therefore optimal throughout. So it is
enough to solve at the corners of the envelope of the partitions known: a better partition makes new
corners, and otherwise the corner is settled. Eisner and Severance, J. ACM 23, 619 (1976).

A heuristic visits the corners first, which leaves about one proof for each breakpoint.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from workbench.heuristics.local_search.memetic import improve, memetic
from workbench.instances.errors import InputError, check_choice
from workbench.instances.graph import Graph
from workbench.instances.load import load
from workbench.instances.objectives.catalog import find_pair_objective
from workbench.instances.objectives.objective import SumOverPairs
from workbench.instances.objectives.pairs import PairObjective
from workbench.instances.objectives.precision import FINEST_STEP, TOLERANCE, Precision
from workbench.instances.runtime.clock import Deadline, check_time_limit, graceful_interrupt, now
from workbench.instances.runtime.threads import limit_threads
from workbench.instances.status import Status, stopped_status
from workbench.methods.user.objectives import loaded_objective
from workbench.models.prover.prove import prove
from workbench.options import Watch, unwatched
from workbench.sweeping.envelope import Envelope, Line, Segment
from workbench.sweeping.intervals import Interval, Sweep

GUESSING = 0.3
"""The share of a time limit that the heuristic may use."""
EVEN_SHARES = 3
"""A proof may use this many even shares of the time left; just one if the last ran out of time."""


def sweep(
    graph: Any,
    low: float | Fraction | str = 0.5,
    high: float | Fraction | str = 2,
    *,
    objective: str = "modularity",
    vary: str = "resolution",
    resolution: float | None = None,
    coupling: float | None = None,
    ordered: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
    watch: Watch = unwatched,
) -> Sweep:
    """Find the optimal partition at every resolution in a range, with exact breakpoints.

    At the time limit or Ctrl-C, the intervals that are not `proven` hold the best partitions known.

    Args:
        low: The lowest resolution, as a number or as text such as `"1/3"`.
        high: The highest resolution.
        objective: Any objective that has a resolution.
        vary: For `multilayer`, it may be `coupling`. Then `low` and `high` are couplings.
        resolution: The resolution while the coupling varies; 1 by default.

    >>> [str(point) for point in sweep("cycle:nodes=6").breakpoints]
    ['2/3', '1']
    """
    first, last = resolution_range(low, high)
    check_time_limit(time_limit)
    check_choice("parameter to vary", vary, ("resolution", "coupling"))
    if (resolution if vary == "resolution" else coupling) is not None:
        raise InputError(f"the sweep varies the {vary}, so give its range and not one value")
    asked = find_pair_objective(
        loaded_objective(objective), 1.0 if resolution is None else resolution, coupling, ordered
    )
    _check_linear(asked, vary)
    loaded = load(graph, objective=asked)
    asked.check_graph(loaded)
    with graceful_interrupt(), limit_threads(threads):
        began, deadline = now(), Deadline(time_limit)
        sweeper = _Sweeper(loaded, asked, vary, first, last, watch)
        sweeper.guess(deadline.share(GUESSING))
        sweeper.prove(deadline)
        intervals = tuple(map(sweeper.interval, sweeper.envelope.segments))
        unproven = stopped_status() if deadline.cut_short else Status.GAP_LIMIT
    status = Status.OPTIMAL if all(interval.proven for interval in intervals) else unproven
    return Sweep(intervals, status, now() - began, loaded, asked.name, vary)


def _check_linear(objective: SumOverPairs, vary: str) -> None:
    if objective.own:
        raise InputError(
            f"a sweep needs weights that are known to be linear in the resolution; for "
            f"{objective.name}, list `resolutions` in a study file"
        )
    if not objective.has_resolution:
        raise InputError(
            f"{objective.name} has no resolution to sweep; "
            "the most similar objective that has one is potts"
        )
    if vary not in objective.parameters:
        raise InputError(f"{objective.name} has no {vary} to sweep; multilayer has one")


def resolution_range(low: object, high: object) -> tuple[Fraction, Fraction]:
    """The two ends as fractions. A float counts as the decimal that it prints as."""
    first, last = _fraction(low), _fraction(high)
    if first >= last:
        raise InputError(f"a sweep runs from a lower resolution to a higher, not {low} to {high}")
    return first, last


def _fraction(given: object) -> Fraction:
    try:
        text = str(given)
        # Through a float first, so that 1e999999999 is never written out.
        number = Fraction(text if "/" in text else repr(float(text)))
        if number >= 0 and math.isfinite(number):
            return number
    except (ValueError, ZeroDivisionError, OverflowError):
        pass
    raise InputError(f"a resolution is a number of at least 0, such as 0.5 or 2/3, not {given!r}")


class _Sweeper:
    """Works on the vertices that have an edge. At any resolution, the others may stay alone."""

    def __init__(
        self,
        graph: Graph,
        asked: SumOverPairs,
        vary: str,
        low: Fraction,
        high: Fraction,
        watch: Watch,
    ) -> None:
        self._graph, self._linked, self._watch = graph, graph.linked_vertices(), watch
        self._core, self._asked = graph.subgraph(self._linked), asked
        self._vary, self.envelope = vary, Envelope(self._core, asked, low, high, vary)
        self._bounds = {end: self._at(end).trivial_bound() for end in (low, high)}
        self._tolerances: dict[Fraction, float] = {}  # of the resolutions that are proven

    def guess(self, deadline: Deadline) -> None:
        """Run the heuristic at every corner, wide apart first; at the two ends in any case."""
        rng, visited = np.random.default_rng(0), set[Fraction]()
        while fresh := [corner for corner in self.envelope.corners() if corner not in visited]:
            for corner in fresh:
                if len(visited) >= 2 and deadline.expired():
                    return
                found = memetic(self._at(corner), rng, deadline.share(0.1))
                self.envelope.offer(found.partition)
                visited.add(corner)
                self._watch(f"looking for breakpoints: {len(self.envelope.segments) - 1} so far")

    def prove(self, deadline: Deadline) -> None:
        """Settle each corner. Those whose share of the time ran out get what the others leave."""
        settled, tried, shares = set[Fraction](), set[Fraction](), EVEN_SHARES
        while left := [corner for corner in self.envelope.corners() if corner not in settled]:
            if deadline.expired():
                return
            if tried.issuperset(left):
                tried.clear()
            corner, *others = (corner for corner in left if corner not in tried)
            share = deadline.share(min(1.0, shares / (1 + len(others))))
            tried.add(corner)
            if self._prove_at(corner, share) or not share.cut_short:
                settled.add(corner)
            shares = EVEN_SHARES if corner in settled else 1

    def _prove_at(self, corner: Fraction, deadline: Deadline) -> bool:
        corners = self.envelope.corners()
        proven = sum(each in self._tolerances for each in corners)
        where = f"{proven} of {len(corners)} points proven; at {self._vary} {float(corner):.6g}"
        objective = replace(self._at(corner), precision=self._precision(corner))
        outcome = prove(
            objective,
            deadline,
            self.envelope.best_at(corner).partition,
            improve=improve,
            watch=lambda standing: self._watch(f"{where}, gap {standing.bound - standing.q:.2g}"),
        )
        self.envelope.offer(outcome.partition)
        self._bounds[corner] = min(outcome.bound, self._bounds.get(corner, math.inf))
        precision = objective.precision
        if precision.proves(outcome.bound, self._value(self.envelope.best_at(corner), corner)):
            self._tolerances[corner] = 0.0 if precision.exact else precision.margin
        return corner in self._tolerances

    def _at(self, point: Fraction) -> PairObjective:
        changed: dict[str, Any] = {self._vary: float(point)}
        return replace(self._asked, **changed).on(self._core)

    def _value(self, line: Line, point: Fraction) -> float:
        return float(line.at(point) / self.envelope.divisor(point))

    def _precision(self, resolution: Fraction) -> Precision:
        """The fraction's own step in the value, for as long as double precision can tell it."""
        exact, objective = self.envelope.formula_at(resolution), self._at(resolution)
        step = exact.unit * exact.weights.step()
        if step >= FINEST_STEP * objective.magnitude:
            return Precision(float(step), exact=True)
        return Precision(TOLERANCE * (1 if self._asked.is_q else objective.unit), exact=False)

    def interval(self, segment: Segment) -> Interval:
        """The optimum less a line is convex, so the gap is greatest at one of the ends."""
        low, high, line = segment
        proven = low in self._tolerances and high in self._tolerances
        gap = max(
            self._tolerances[end]
            if end in self._tolerances
            else self._bound(end) - self._value(line, end)
            for end in (low, high)
        )
        partition, name = line.partition.lifted(self._linked, self._graph.nodes), self._asked.name
        others = {key: value for key, value in self._asked.parameters.items() if key != self._vary}
        about = self._graph, name, self._vary, others
        return Interval(low, high, proven, max(float(gap), 0.0), partition, *about)

    def _bound(self, resolution: Fraction) -> float:
        """By convexity, a chord between two bounds is a bound."""
        divisor = self.envelope.divisor
        known = np.array([(x, y * divisor(x)) for x, y in sorted(self._bounds.items())], np.float64)
        chord = float(np.interp(float(resolution), known[:, 0], known[:, 1])) / divisor(resolution)
        return min(chord, self._at(resolution).trivial_bound())
