"""All the statistics of one study, each worked out once."""

from functools import cached_property
from typing import NamedTuple

from workbench.instances.objectives.catalog import MODULARITY
from workbench.study.runs import Record
from workbench.study.statistics.formulations import Formulation, formulations_among
from workbench.study.statistics.paired import Comparison, compare_methods
from workbench.study.statistics.standings import Standing, all_relative, standings_of, standings_on
from workbench.study.statistics.trials import Contest
from workbench.study.statistics.tuning import Tuning


class InstanceGroup(NamedTuple):
    """The instances whose optimum is proven, or the others, and how each heuristic did there."""

    proven: bool
    contests: list[Contest]
    standings: list[Standing]


class Statistics:
    """The methods of a record, measured and compared.

    Attributes:
        everything: Each instance with all its runs.
        tuned: Whether some instances serve to choose the methods' options.
        tuning: The variants of the methods on those instances, or else on all.
        contests: What is reported: the other instances, without the variants that were not chosen.
    """

    def __init__(self, record: Record) -> None:
        self.record = record
        self.objective = record.instances[0].objective if record.instances else MODULARITY
        self.everything = self.contests = [Contest(instance) for instance in record.instances]
        for_tuning = [contest for contest in self.everything if contest.instance.tuning]
        self.tuned = bool(for_tuning)
        weight = record.settings.get("time_weight")  # a list, if merged studies differ in it
        weight = weight if isinstance(weight, float) else 0.0
        self.tuning = Tuning(for_tuning or self.everything, record.methods, weight)
        if self.tuned:
            beaten = {v.note.label for each in self.tuning.variants.values() for v in each[1:]}
            beaten -= {str(record.settings.get("baseline"))}
            self.contests = [Contest(one, beaten) for one in record.instances if not one.tuning]
        self.heuristics = standings_on(self.contests)
        self.methods = [standing.method for standing in self.heuristics]

    @cached_property
    def relative(self) -> bool:
        """Whether to show gaps as shares of the optimum: not if that would leave any out."""
        return all_relative(self.heuristics)

    @cached_property
    def groups(self) -> list[InstanceGroup]:
        """The proven instances and then the unproven, each only if a heuristic ran on some."""
        groups, reached = [], [contest for contest in self.contests if contest.heuristics]
        for proven in (True, False):
            contests = [c for c in reached if c.proven == proven]
            if standings := standings_on(contests):
                groups.append(InstanceGroup(proven, contests, standings))
        return groups

    @cached_property
    def exact(self) -> list[Standing]:
        """The exact methods, on all the instances."""
        trials = (trial for contest in self.contests for trial in contest.trials if trial.exact)
        return standings_of(trials, len(self.contests))

    @property
    def solving(self) -> list[Standing]:
        """Those that do more than bound the optimum."""
        return [standing for standing in self.exact if not standing.only_bounds]

    @property
    def has_relaxations(self) -> bool:
        """Whether some exact method gives only bounds."""
        return any(standing.only_bounds for standing in self.exact)

    @cached_property
    def formulations(self) -> list[Formulation]:
        """The exact methods that are compared as formulations; none if no model was built."""
        return formulations_among(self.exact, self.record.methods)

    @property
    def compares_solves(self) -> bool:
        """Whether a formulation that was solved has another method to match, on several graphs."""
        solved = [one for one in self.formulations if not one.standing.only_bounds]
        modelled = any(not one.yardstick for one in solved)
        return modelled and len(solved) > 1 and len(self.contests) > 1

    @cached_property
    def comparison(self) -> Comparison:
        """The paired tests of the heuristics."""
        return compare_methods(self.contests, self.methods, self.relative, self._baseline())

    def _baseline(self) -> str | None:
        """Its label. A method's name without its options means the one variant that is reported."""
        name = self.record.settings.get("baseline")
        if name in self.methods:
            return str(name)
        variants = (note.label for note in self.record.methods if name and note.base == name)
        return next((label for label in variants if label in self.methods), None)
