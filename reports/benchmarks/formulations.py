"""What the workbench adds to a user's model: all triangles on karate, beside Pyomo alone."""

from itertools import combinations
from statistics import median

import networkx as nx
import pyomo.environ as pyo

import workbench as wb

from measuring import table, timed, write_page

REPEATS = 5
OPTIMUM = 0.419790
GAP_ZERO = {"highs": {"mip_rel_gap": 0}, "cbc": {"ratioGap": 0}, "glpk": {"mipgap": 0}}


def build(graph: nx.Graph) -> tuple[pyo.ConcreteModel, object]:
    """The pair model, as a user would write it."""
    names, V = list(graph), range(len(graph))
    w = (nx.modularity_matrix(graph) / (2 * graph.size())).tolist()
    model = pyo.ConcreteModel()
    model.x = x = pyo.Var(list(combinations(V, 2)), domain=pyo.Binary)
    value = sum(w[i][i] for i in V) + 2 * sum(w[i][j] * x[i, j] for i, j in x)
    model.Q = pyo.Objective(expr=value, sense=pyo.maximize)
    model.triangles = pyo.ConstraintList()
    for i, j, k in combinations(V, 3):
        model.triangles.add(x[i, j] + x[j, k] - x[i, k] <= 1)
        model.triangles.add(x[i, j] - x[j, k] + x[i, k] <= 1)
        model.triangles.add(-x[i, j] + x[j, k] + x[i, k] <= 1)

    def read() -> dict[object, int]:
        return {names[j]: next((i for i in range(j) if x[i, j].value > 0.5), j) for j in V}

    return model, read


def alone(graph: nx.Graph, solver: str) -> float:
    """Build, solve and read, without the workbench."""
    model, read = build(graph)
    pyo.SolverFactory(solver).solve(model, options=GAP_ZERO[solver])
    read()
    return pyo.value(model.Q)


def row(graph: nx.Graph, solver: str) -> list[object]:
    """The two take turns, so that a busy moment falls on both."""
    theirs, ours, whole = [], [], []
    for _ in range(1 + REPEATS):
        q, seconds = timed(alone, graph, solver)
        result, in_all = timed(wb.solve, graph, build, solver=solver)
        assert (
            result.details["verdict"] == "agrees" and round(q, 6) == round(result.q, 6) == OPTIMUM
        )
        theirs.append(seconds)
        ours.append(result.seconds)
        whole.append(in_all)
    pyomo, run, everything = (median(times[1:]) for times in (theirs, ours, whole))
    return [solver, f"{pyomo:.2f}", f"{run:.2f}", f"{run / pyomo:.2f}", f"{everything:.2f}"]


def main() -> None:
    """Write the page."""
    graph = nx.Graph(nx.karate_club_graph().edges)
    solvers = [name for name in GAP_ZERO if pyo.SolverFactory(name).available(False)]
    header = ["Solver", "Pyomo alone", "The run", "Ratio", "The whole call"]
    write_page(
        "formulations",
        "A user's model, with and without the workbench",
        "make benchmark-formulations",
        "This page shows what the workbench adds to the time of [your own "
        "formulation](../docs/formulations.md). The model is the pair formulation on karate, "
        "with 561 variables and 17,952 constraints.",
        f"Times are in seconds, and each is the median of {REPEATS}. *Pyomo alone* and *The run* "
        "both cover building the model, solving it and reading the partition; the ratio is the "
        "second over the first. The last column is the whole call of `solve`, which also finds "
        "the root bound and checks the answer against the prover.",
        table(header, (row(graph, solver) for solver in solvers)),
        peers=["pyomo", "highspy"],
    )


if __name__ == "__main__":
    main()
