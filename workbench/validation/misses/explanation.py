"""Why a partition scores less than the optimum, in numbers and in a few sentences."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from workbench.instances.formatting import printable
from workbench.instances.graph import Graph
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.objectives.objective import ROUNDING
from workbench.instances.partition import Partition
from workbench.validation.misses.mistakes import Mistake, find_mistakes
from workbench.validation.misses.steps import GainingStep, Neighbourhood

MISTAKES_SHOWN, NAMES_SHOWN, LONGEST_NAME = 5, 6, 30


@dataclass(frozen=True)
class Explanation:
    """How a partition differs from the optimum, and what would have improved it.

    Attributes:
        gap: The optimum's Q less the partition's; 0 if they are equal but for rounding.
        mistakes: The differences, the largest first. Their costs add up to `gap`.
        steps: The best single move, merge and split, each only if it gains; the best first.
        every_split_tried: If not, a split that gains may have been overlooked.
    """

    gap: float
    mistakes: tuple[Mistake, ...] = ()
    steps: tuple[GainingStep, ...] = ()
    every_split_tried: bool = False

    def lines(self, reference: str = "the optimum") -> list[str]:
        """At most ten sentences of plain text. `reference` names the other partition."""
        if self.gap == 0:
            return [f"The partition scores as much as {reference}."]
        than = f"{_amount(self.gap)} {'less' if self.gap > 0 else 'more'} than {reference}"
        lines = [f"The partition scores {than}."]
        shown = len(self.mistakes) if len(self.mistakes) == MISTAKES_SHOWN + 1 else MISTAKES_SHOWN
        lines += [_mistake_text(mistake, reference) for mistake in self.mistakes[:shown]]
        if rest := self.mistakes[shown:]:
            cost = sum(mistake.cost for mistake in rest)
            verb = "win back" if cost < -ROUNDING else "cost"
            lines.append(f"{len(rest):,} smaller differences together {verb} {_amount(cost)}.")
        return [*lines, *map(_step_text, self.steps), *self._useless_steps()]

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def _useless_steps(self) -> Iterator[str]:
        helpful = {step.kind for step in self.steps}
        useless = [kind for kind in ("move", "merge", "split") if kind not in helpful]
        unsure = "split" in useless and not self.every_split_tried
        if sure := useless[:-1] if unsure else useless:
            tried = ", nor any split that was tried" if unsure else ""
            yield f"No single {_listed(sure, 'or')} would have helped{tried}."
        elif unsure:
            yield "No split that was tried would have helped."


def explain_miss(
    graph: Graph, found: Partition, optimum: Partition, resolution: float
) -> Explanation:
    """Compare `found` with the optimum, or with any other partition. It takes about O(m·log n)."""
    objective = Modularity.of(graph, resolution)
    gap = objective.score(optimum) - objective.score(found)
    if abs(gap) <= ROUNDING:
        return Explanation(0.0)
    linked = graph.linked_vertices()  # no place is wrong for the others
    core = graph.subgraph(linked)
    found, optimum = Partition(found.labels[linked]), Partition(optimum.labels[linked])
    near = Neighbourhood(core, found, float(resolution))
    steps = near.best_move(), near.best_merge(), near.best_split(optimum)
    gaining = [step for step in steps if step.gain > ROUNDING * (1 + resolution)]
    return Explanation(
        gap,
        tuple(find_mistakes(core, objective.restricted(linked), found, optimum)),
        tuple(sorted(gaining, key=lambda step: -round(step.gain, 12))),
        near.tries_every_split,
    )


def _mistake_text(mistake: Mistake, reference: str) -> str:
    who = _group(mistake.vertices)
    put, belong = _communities(mistake.put_with), _communities(mistake.belong_with)
    what = {
        "merged": f"Wrongly merged: {who}, a community in {reference}, went into {put}",
        "split": f"Wrongly split: {who} was cut off from {belong}",
        "misplaced": f"Misplaced: {who} is in {put} and belongs in {belong}",
    }[mistake.kind]
    verb = "wins back" if mistake.cost < -ROUNDING else "costs"
    return f"{what}, which {verb} {_amount(mistake.cost)}."


def _step_text(step: GainingStep) -> str:
    where = "a new community" if step.target is None else _communities([step.target])
    what = f"{_group(step.vertices)} into {where}"
    return f"A single {step.kind} would have gained {_amount(step.gain)}: {what}."


def _group(vertices: Sequence[Hashable]) -> str:
    if len(vertices) == 1:
        return f"vertex {_name(vertices[0])}"
    more = f" and {len(vertices) - NAMES_SHOWN:,} more" if len(vertices) > NAMES_SHOWN else ""
    return f"{{{', '.join(map(_name, vertices[:NAMES_SHOWN]))}{more}}}"


def _communities(hubs: Sequence[Hashable]) -> str:
    if len(hubs) > 3:
        return f"{len(hubs):,} communities"
    if len(hubs) == 1:
        return f"the community that contains vertex {_name(hubs[0])}"
    return f"the communities that contain vertices {_listed([*map(_name, hubs)], 'and')}"


def _listed(words: Sequence[str], last: str) -> str:
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def _name(vertex: Hashable) -> str:
    return printable(str(vertex), LONGEST_NAME)


def _amount(q: float) -> str:
    return f"{abs(q):.1e}" if ROUNDING < abs(q) < 1e-6 else f"{abs(q):.6f}"
