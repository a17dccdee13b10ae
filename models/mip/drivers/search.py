"""The loop that every formulation shares: solve, take each solution, and add rows if it fails."""

from collections.abc import Callable

import pyomo.environ as pyo

from workbench.instances.partition import Partition
from workbench.instances.runtime.trace import stands
from workbench.models.incumbent import Incumbent
from workbench.models.mip.solvers.session import Session


def search(
    model: pyo.ConcreteModel,
    session: Session,
    incumbent: Incumbent,
    read: Callable[[], tuple[Partition, bool]],
    write: Callable[[Partition], None] = lambda _: None,
) -> None:
    """Until the incumbent is proven, a solve adds no row, or time is up; or only the relaxation.

    Args:
        read: Gives a partition for the solution that the variables hold, and whether it
            has added rows that cut this solution off.
        write: Puts a partition into the variables, as the start of the next solve.
    """
    if session.solver.root_only:
        session.relax(model)
        incumbent.tighten(session.bound)
        return
    if incumbent.proven:
        session.measure(model)
    again = True
    while again and not incumbent.proven:
        again = False
        known = incumbent.partition.count > 0
        stands(incumbent.value if known else None, None)
        for _ in session.solutions(model, solvable=known):
            found, added = read()
            again |= added
            incumbent.offer(found)
            incumbent.tighten(session.bound)
            if incumbent.proven:
                return
        incumbent.tighten(session.bound)
        if incumbent.partition.count:
            write(incumbent.partition)
