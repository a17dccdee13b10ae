"""Equal time: a heuristic is started again with fresh seeds, and its best answer is kept.

The time is the sum of the restarts' own seconds, so no method pays for having its graph converted
or its answer scored. The first run is an ordinary one under the limit. A later one counts only if
it ends in time, so the answer depends on the seed and on the number of restarts, and not on the
clock.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from workbench.execution.watch import TimeLimitError, with_grace
from workbench.instances.runtime.clock import interrupted, now
from workbench.instances.runtime.trace import Progress, Step, current_listener, listening
from workbench.instances.status import Status
from workbench.methods.result import Result
from workbench.methods.task import in_values

RESTARTS, AT_BEST = "restarts", "restarts_at_best"
"""The counters of a restarted run: the runs that count, and those that gave its value."""
LEAST_SHARE = 0.25
"""A restart is charged this share of its wall time at least, or a trivial one would take ages."""
SECONDS_BETWEEN_REPORTS = 0.05


def restarted(
    run: Callable[[int | None, float], Result], seed: int | None, seconds: float
) -> Result:
    """The best of `run(seed, seconds left)` and its restarts, with the trace of them all."""
    first, listener = run(seed, seconds), current_listener()
    problem, merit = first.problem, first.problem.objective.merit
    best, spent, steps = first, first.seconds, list(first.trace)
    counters = {**first.counters, RESTARTS: 1, AT_BEST: 1}
    told, told_at = None, now()
    for number in count(1) if first.status == Status.DONE else ():
        left = seconds - spent
        # One that would outlast the grace could only be killed.
        if left <= 0 or spent / number > with_grace(left) or interrupted():
            break
        if listener and (best is not told or now() > told_at + SECONDS_BETWEEN_REPORTS):
            # If this restart is killed, the run keeps what it has by now.
            to_the_end = in_values([*steps, Step(seconds, best.value)], problem.objective)
            listener(Progress(to_the_end, best.partition, dict(counters)))
            told, told_at = best, now()
        began = now()
        try:
            with listening(None):
                result = run(fresh_seed(seed, number), left)
        except TimeLimitError:
            spent = seconds
            break
        charged = max(result.seconds, LEAST_SHARE * (now() - began))
        if result.status != Status.DONE or charged > left:
            spent += min(charged, left)
            break
        for key, amount in {**result.counters, RESTARTS: 1}.items():
            counters[key] = counters.get(key, 0) + amount
        if (gain := merit(result.value) - merit(best.value)) > problem.rounding:
            better = (one for one in result.trace if _is_above(one, best))
            steps += [Step(spent + one.seconds, one.value) for one in better]
            best, counters[AT_BEST] = result, 0
        counters[AT_BEST] += gain >= -problem.rounding
        spent += charged
    status = Status.INTERRUPTED if interrupted() else first.status
    return replace(best, status=status, seconds=spent, steps=tuple(steps), counters=counters)


def fresh_seed(seed: int | None, restart: int) -> int:
    """Below 2³¹, which any library or program takes."""
    return int(np.random.SeedSequence([seed or 0, restart]).generate_state(1)[0]) // 2


def _is_above(step: Step, result: Result) -> bool:
    merit = result.problem.objective.merit
    return step.value is not None and merit(step.value) > merit(result.value)
