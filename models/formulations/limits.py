"""A problem's constraints as rows of the pair model and of XTP.

Communities have from L to U vertices, and there are from K to K' of them.

    pairs   L ≤ 1 + Σ_j x_ij ≤ U
            K ≤ Σ_i first_i ≤ K'        first_i is 1 if no vertex before i is with it:
                                        1 − Σ_{j<i} x_ji ≤ first_i ≤ 1 − x_ji for each j < i
    xtp     L·u_s ≤ Σ_i Y_is ≤ U·u_s
            K ≤ Σ_s u_s                 and there are at most K' modules

A community is connected if its one *root* can send a unit of flow to each other member, along edges
inside it. In the pair model that is its first vertex, and in XTP a variable chooses it.
"""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo
from scipy import sparse

from workbench.instances.constraints import Constraints


def limit_pairs(
    model: pyo.ConcreteModel, constraints: Constraints, edges: sparse.csr_array | None
) -> None:
    """Add `model.limits`. They need all the triangles, so every pair is then `joining`."""
    V, limits = range(model.P.last()[1] + 1), constraints
    model.limits = rows = pyo.ConstraintList()
    model.joining.update(model.P)

    def x(i: int, j: int) -> Any:
        return model.x[min(i, j), max(i, j)]

    for value, pairs in (1, limits.together), (0, limits.apart):
        for i, j in pairs:
            if i != j:
                rows.add(x(i, j) == value)
    for i in V:
        _between(rows, limits.min_size, 1 + sum(x(i, j) for j in V if j != i), limits.max_size)
    if not (limits.min_communities or limits.max_communities or limits.connected):
        return
    model.first = first = pyo.Var(V, bounds=(0, 1))
    for i in V:
        rows.add(first[i] >= 1 - sum(x(j, i) for j in range(i)))
        for j in range(i):
            rows.add(first[i] <= 1 - x(j, i))
    _between(rows, limits.min_communities, sum(first.values()), limits.max_communities)
    if edges is not None:
        ends = zip(*(each.tolist() for each in sparse.triu(edges, 1).nonzero()), strict=True)
        _connect(model, V, {pair: x(*pair) for pair in ends}, lambda i: first[i], limits.max_size)


def limit_modules(model: pyo.ConcreteModel, constraints: Constraints) -> None:
    """Add `model.limits` to XTP, for all but the cap and the cohesion."""
    V, S, Y, u, limits = model.V, model.S, model.Y, model.u, constraints
    model.limits = rows = pyo.ConstraintList()
    for s in S:
        for i, j in limits.together:
            if i != j:
                rows.add(Y[i, s] == Y[j, s])
        for i, j in limits.apart:
            rows.add(Y[i, s] + Y[j, s] <= u[s])
        if limits.min_size:
            rows.add(sum(Y[:, s]) >= limits.min_size * u[s])
        if limits.max_size:
            rows.add(sum(Y[:, s]) <= min(limits.max_size, len(V)) * u[s])
    _between(rows, limits.min_communities, sum(u.values()), None)
    if limits.connected:
        model.root = root = pyo.Var(V, S, domain=pyo.Binary)
        for s in S:
            rows.add(sum(root[:, s]) <= 1)
            for i in V:
                rows.add(root[i, s] <= Y[i, s])
        inside = {(i, j): sum(model.X[r, :]) for r, (i, j) in enumerate(model.ends) if i != j}
        _connect(model, V, inside, lambda i: sum(root[i, :]), limits.max_size)


def _between(rows: pyo.ConstraintList, least: int | None, total: Any, most: int | None) -> None:
    if least:
        rows.add(total >= least)
    if most:
        rows.add(total <= most)


def _connect(
    model: pyo.ConcreteModel,
    V: Any,
    inside: dict[tuple[int, int], Any],
    root: Callable[[int], Any],
    max_size: int | None,
) -> None:
    """`inside` is 1 for an edge within a community. A negative flow runs from j to i."""
    most = min(max_size or len(V), len(V))
    model.flow = flow = pyo.Var(list(inside), bounds=(1 - most, most - 1))
    received: dict[int, Any] = dict.fromkeys(V, 0)
    for (i, j), used in inside.items():
        model.limits.add(flow[i, j] <= (most - 1) * used)
        model.limits.add(flow[i, j] >= (1 - most) * used)
        received[i], received[j] = received[i] - flow[i, j], received[j] + flow[i, j]
    for i in V:
        model.limits.add(received[i] >= 1 - most * root(i))
