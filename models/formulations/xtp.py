"""The best partition into at most M modules, as a mixed-integer quadratic model.

    maximise    Q = Σ_s [m_s/m − γ·(d_s/2m)²]       m_s = Σ_r w_r·X_rs
    subject to  Σ_s Y_is = 1                        each vertex i is in one module s
                X_rs ≤ Y_is,  X_rs ≤ Y_js           edge r = {i, j} is in s only if both ends are
                d_s = Σ_i k_i·Y_is                  the degree of s
                Y_is ≤ u_s ≤ Σ_i Y_is               s is used if it has a vertex
                u_s ≤ u_{s−1}                       the used modules come first
                Y_is ≤ Σ_{j before i} Y_{j,s−1}     and are numbered by their first vertices

Y and u are binary. X need not be, since the objective lifts it to the lesser Y of its ends.
`symmetry=full` has both of the last two rows, `order` only the first of them, and `none` neither.

Xu, Tsoka and Papageorgiou, "Finding community structures in complex networks using mixed integer
optimisation", Eur. Phys. J. B 60, 231 (2007).
"""

import pyomo.environ as pyo

from workbench.models.formulations.parameters import Parameters
from workbench.models.formulations.squares import DegreeSum
from workbench.models.formulations.variants import XtpSymmetry


def xtp_model(
    parameters: Parameters, modules: int, symmetry: XtpSymmetry = "full"
) -> pyo.ConcreteModel:
    """The model above, with M = `modules`."""
    ends, w, k, unit, domain, m, gamma = parameters

    model = pyo.ConcreteModel("xtp")
    model.V = V = pyo.RangeSet(0, len(k) - 1)
    model.E = E = pyo.RangeSet(0, len(w) - 1)
    model.S = S = pyo.RangeSet(1, modules)
    model.ends = pyo.Set(initialize=ends)
    model.Y = Y = pyo.Var(V, S, domain=pyo.Binary)
    model.X = X = pyo.Var(E, S, bounds=(0, 1))
    model.u = u = pyo.Var(S, domain=pyo.Binary)
    model.d = d = pyo.Var(S, domain=domain, bounds=(0, sum(k)))
    model.m = m_s = pyo.Expression(S, rule=lambda _, s: sum(w[r] * X[r, s] for r in E))

    model.Q = pyo.Objective(
        expr=sum(m_s[s] / m - gamma * (unit * d[s] / (2 * m)) ** 2 for s in S), sense=pyo.maximize
    )
    model.one_module = pyo.Constraint(V, rule=lambda _, i: sum(Y[i, s] for s in S) == 1)
    model.tail_inside = pyo.Constraint(E, S, rule=lambda _, r, s: X[r, s] <= Y[ends[r][0], s])
    model.head_inside = pyo.Constraint(E, S, rule=lambda _, r, s: X[r, s] <= Y[ends[r][1], s])
    model.degree = pyo.Constraint(S, rule=lambda _, s: d[s] == sum(k[i] * Y[i, s] for i in V))
    model.degree_sums = [DegreeSum(d[s], k, list(Y[:, s])) for s in S]
    model.used = pyo.Constraint(V, S, rule=lambda _, i, s: Y[i, s] <= u[s])
    model.not_empty = pyo.Constraint(S, rule=lambda _, s: u[s] <= sum(Y[i, s] for i in V))
    if symmetry == "none":
        return model

    model.used_in_order = pyo.Constraint(range(2, modules + 1), rule=lambda _, s: u[s] <= u[s - 1])
    if symmetry == "order":
        return model

    model.symmetry, order = pyo.ConstraintList(), parameters.by_falling_degree()
    for place, i in enumerate(order):
        for s in S:
            if s > place + 1:
                Y[i, s].fix(0)
            elif s > 2:  # the first vertex is in module 1, so module 2 is always open
                model.symmetry.add(Y[i, s] <= sum(Y[j, s - 1] for j in order[:place]))
    return model
