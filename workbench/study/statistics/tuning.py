"""The variants of a method, which differ only in their options, and the best of them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from workbench.study.runs import MethodNote
from workbench.study.statistics.standings import Standing, all_relative, standings_on
from workbench.study.statistics.trials import Contest


class Variant(NamedTuple):
    """A heuristic with one setting of its options, and how it did."""

    note: MethodNote
    standing: Standing


class Tuning:
    """The heuristics that ran with several settings on these instances.

    Attributes:
        variants: By a method's `base`, its variants from the best to the worst. Fewer runs without
            a partition is better, then a smaller mean gap, then less time. Each doubling of the
            time counts as `time_weight` more gap.
        families: The same in the study's order, with a method's several time limits together.
            Each limit has its own base, so that the longest does not simply win.
    """

    def __init__(
        self, contests: Sequence[Contest], notes: Sequence[MethodNote], time_weight: float = 0.0
    ) -> None:
        standings = {standing.method: standing for standing in standings_on(contests)}
        self.contests, self.relative = contests, all_relative(standings.values())
        self.time_weight = time_weight
        by_base, by_family = defaultdict(list), defaultdict(list)
        for note in notes:
            if note.label in standings:
                variant, base = Variant(note, standings[note.label]), note.base or note.label
                by_base[base].append(variant)
                by_family[note.family].append(variant)
        self.families = {name: each for name, each in by_family.items() if len(each) > 1}
        self.variants = {
            base: self._ranked(variants) for base, variants in by_base.items() if len(variants) > 1
        }

    def varied(self) -> dict[str, list[str]]:
        """Each option that varies, with the families in which it does."""
        found = defaultdict(list)
        for name, variants in self.families.items():
            for option in dict.fromkeys(key for one in variants for key in one.note.options):
                if len({repr(one.note.options.get(option)) for one in variants}) > 1:
                    found[option].append(name)
        return dict(found)

    def mean_gap(self, standing: Standing) -> float | None:
        """The mean gap to the best known values, on which the choice rests."""
        span = standing.gap("mean", self.relative)
        return None if span is None else span.least

    def _ranked(self, variants: list[Variant]) -> list[Variant]:
        """Those that fail least are compared on the instances where none of them failed."""
        fewest = min(_share_lost(variant.standing) for variant in variants)
        leaders = [one.note.label for one in variants if _share_lost(one.standing) == fewest]
        common = [
            contest
            for contest in self.contests
            if all(k in contest.heuristics and not contest.heuristics[k].failures for k in leaders)
        ]
        there = {standing.method: standing for standing in standings_on(common)}

        def rank(variant: Variant) -> tuple[float, ...]:
            standing = there.get(variant.note.label, variant.standing)
            gap, seconds = self.mean_gap(standing), standing.seconds("mean")
            if gap is not None and seconds:
                gap += self.time_weight * math.log2(seconds)
            # Ten digits, so that rounding errors do not decide between equal gaps.
            rounded = math.inf if gap is None else float(f"{gap:.10g}")
            return _share_lost(variant.standing), rounded, seconds or 0.0

        return sorted(variants, key=rank)


def _share_lost(standing: Standing) -> float:
    """The mean share of runs without a partition. An instance that it did not run on is lost."""
    shares = [trial.failures / len(trial.runs) for trial in standing.trials]
    return round(fmean(shares + [1.0] * (standing.out_of - len(shares))), 10)
