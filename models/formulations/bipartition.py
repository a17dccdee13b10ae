"""The best split of one community in two, as a mixed-integer quadratic model.

    maximise    γ·d_1·(d_t − d_1)/2m² − Σ_r w_r·c_r/m       the gain in Q
    subject to  d_1 = Σ_i k_i·Y_i                           the degree of side 1, out of d_t

Y_i is the side of vertex i, 0 or 1. The degrees k and the weight m are the whole graph's. c_r is 1
if the edge r = {i, j} is cut, and `edges` chooses how. All three have the same relaxation.

    sides       c_r = 1 − X_r1 − X_r2       X_r1 ≤ Y_i, Y_j  and  X_r2 ≤ 1 − Y_i, 1 − Y_j
    product     c_r = Y_i + Y_j − 2·S_r     S_r ≤ Y_i, Y_j
    cut         c_r is a variable           c_r ≥ Y_i − Y_j, Y_j − Y_i

The sides are interchangeable, so `symmetry=full` fixes that of the vertex of highest degree.

`sides` is the model of Cafieri, Hansen and Liberti, "Locally optimal heuristic for modularity
maximization of networks", Phys. Rev. E 83, 056105 (2011).
"""

import pyomo.environ as pyo

from workbench.models.formulations.parameters import Parameters
from workbench.models.formulations.squares import DegreeSum
from workbench.models.formulations.variants import Edges, Symmetry


def bipartition_model(
    parameters: Parameters, edges: Edges = "cut", symmetry: Symmetry = "full"
) -> pyo.ConcreteModel:
    """The model above, for a community without its loops."""
    ends, w, k, unit, domain, m, gamma = parameters
    d_t = sum(k)

    model = pyo.ConcreteModel("bipartition")
    model.V = V = pyo.RangeSet(0, len(k) - 1)
    model.E = E = pyo.RangeSet(0, len(w) - 1)
    model.ends = pyo.Set(dimen=2, initialize=ends)
    model.Y = Y = pyo.Var(V, domain=pyo.Binary, initialize=0)
    if edges == "sides":
        model.X = X = pyo.Var(E, (1, 2), bounds=(0, 1), initialize=0)
        model.c = c = pyo.Expression(E, rule=lambda _, r: 1 - X[r, 1] - X[r, 2])
    elif edges == "product":
        model.S = S = pyo.Var(E, bounds=(0, 1), initialize=0)
        model.c = c = pyo.Expression(E, rule=lambda _, r: sum(Y[i] for i in ends[r]) - 2 * S[r])
    else:
        model.c = c = pyo.Var(E, bounds=(0, 1), initialize=0)
    model.d_1 = d_1 = pyo.Var(domain=domain, bounds=(0, d_t), initialize=0)

    cut = sum(w[r] * c[r] for r in E)
    model.gain = pyo.Objective(
        expr=gamma * d_1 * (d_t - d_1) * (unit / m) ** 2 / 2 - cut / m, sense=pyo.maximize
    )
    model.degree = pyo.Constraint(expr=d_1 == sum(k[i] * Y[i] for i in V))
    model.degree_sums = [DegreeSum(d_1, k, list(Y.values()))]
    if edges == "sides":
        model.in_1 = pyo.Constraint(E, (0, 1), rule=lambda _, r, e: X[r, 1] <= Y[ends[r][e]])
        model.in_2 = pyo.Constraint(E, (0, 1), rule=lambda _, r, e: X[r, 2] <= 1 - Y[ends[r][e]])
    elif edges == "product":
        model.both = pyo.Constraint(E, (0, 1), rule=lambda _, r, e: S[r] <= Y[ends[r][e]])
    else:
        model.cut_from = pyo.Constraint(E, rule=lambda _, r: c[r] >= Y[ends[r][0]] - Y[ends[r][1]])
        model.cut_to = pyo.Constraint(E, rule=lambda _, r: c[r] >= Y[ends[r][1]] - Y[ends[r][0]])
    if symmetry == "full":
        Y[parameters.by_falling_degree()[0]].fix(0)
    return model
