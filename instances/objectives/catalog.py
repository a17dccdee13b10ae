"""The built-in objectives by name."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from workbench.instances.errors import InputError, check_choice
from workbench.instances.graph import Graph
from workbench.instances.objectives import clique_partitioning as cliques
from workbench.instances.objectives import communities, cuts, null_models
from workbench.instances.objectives.cuts import Cut, Parts
from workbench.instances.objectives.modularity import Modularity
from workbench.instances.objectives.multilayer import Multilayer
from workbench.instances.objectives.objective import Objective, SumOverPairs
from workbench.instances.partition import Partition

_Q = partial(SumOverPairs, symbol="Q", unitless=True)
_SIGNED_Q = partial(_Q, arcs=True, negative=True)
_FIXED = partial(SumOverPairs, has_resolution=False)

MODULARITY = _Q(name="modularity", formula=Modularity.of, citations=("newman2004finding",))
PAIRS = (
    MODULARITY,
    _Q(name="directed", formula=null_models.directed, arcs=True, citations=("leicht2008",)),
    _Q(name="bipartite", formula=null_models.bipartite, sides=True, citations=("barber2007",)),
    _SIGNED_Q(name="signed", formula=null_models.signed, citations=("gomez2009",)),
    _SIGNED_Q(
        name="signed-asymmetric", formula=null_models.signed_asymmetric, citations=("rubinov2011",)
    ),
    Multilayer(name="multilayer", symbol="Q", unitless=True, citations=("mucha2010",)),
    SumOverPairs(
        name="potts",
        symbol="Potts value",
        formula=cliques.potts,
        linear=True,
        negative=True,
        citations=("traag2011",),
    ),
    _FIXED(
        name="clique-partitioning",
        symbol="weight inside",
        formula=cliques.clique_partitioning,
        linear=True,
        arcs=True,
        negative=True,
        citations=("groetschel1989",),
    ),
    _FIXED(
        name="frustration",
        symbol="frustration",
        formula=cliques.frustration,
        linear=True,
        maximised=False,
        arcs=True,
        negative=True,
        citations=("doreian1996",),
    ),
    _FIXED(
        name="cluster-editing",
        symbol="edits",
        formula=cliques.cluster_editing,
        maximised=False,
        weights=False,
        citations=("shamir2004",),
    ),
)
_BY_COMMUNITY = partial(communities.SumOverCommunities, has_resolution=False)
COMMUNITIES = (
    _BY_COMMUNITY(
        name="density", symbol="density", formula=communities.density, citations=("li2008",)
    ),
    _BY_COMMUNITY(
        name="map-equation",
        symbol="code length",
        formula=communities.map_equation,
        maximised=False,
        unitless=True,
        citations=("rosvall2008",),
    ),
)
CUTS = (
    Cut(name="edge-cut", symbol="edge cut", formula=cuts.edge_cut, balanced=True),
    Cut(name="ratio-cut", symbol="ratio cut", formula=cuts.ratio_cut),
    Cut(name="normalized-cut", symbol="normalized cut", formula=cuts.normalized_cut, unitless=True),
    Cut(
        name="ratio-association",
        symbol="ratio association",
        formula=cuts.ratio_association,
        maximised=True,
    ),
    Cut(name="conductance", symbol="conductance", formula=cuts.conductance, unitless=True),
)
OBJECTIVES: dict[str, Objective] = {each.name: each for each in (*PAIRS, *COMMUNITIES, *CUTS)}


def find_objective(
    objective: str | Objective = "modularity",
    resolution: float = 1.0,
    parts: int | None = None,
    imbalance: float = Cut.imbalance,
    sizes: Iterable[int] | None = None,
    coupling: float | None = None,
    ordered: bool | None = None,
) -> Objective:
    """The objective of this name, or the one that is given, with these parameters."""
    if not isinstance(objective, Objective):
        check_choice("objective", objective, OBJECTIVES)
        objective = OBJECTIVES[objective]
    if resolution != 1:
        objective = replace(objective, resolution=resolution)
    if isinstance(objective, Multilayer):
        coupling = objective.coupling if coupling is None else coupling
        objective = replace(objective, coupling=coupling, ordered=ordered or objective.ordered)
    elif coupling is not None or ordered:
        given = "ordered" if coupling is None else "coupling"
        raise InputError(f"{given} can be given only for multilayer, not for {objective.name}")
    if isinstance(objective, Cut):
        listed = None if sizes is None else tuple(sizes)
        parts = max(objective.parts, len(listed or ())) if parts is None else parts
        return replace(objective, parts=parts, imbalance=imbalance, sizes=listed)
    if parts is not None:
        raise InputError(f"parts can be given only for a cut objective, not for {objective.name}")
    return objective


def find_pair_objective(
    objective: str | Objective,
    resolution: float = 1.0,
    coupling: float | None = None,
    ordered: bool = False,
) -> SumOverPairs:
    """As `find_objective`, where only a sum over pairs will do."""
    found = find_objective(objective, resolution, coupling=coupling, ordered=ordered)
    if isinstance(found, Cut):
        raise InputError(f"{found.name} is a cut objective; `cut` and `compare` take those")
    if not isinstance(found, SumOverPairs):
        raise InputError(f"this needs a sum over pairs, which {found.name} is not")
    return found


def cut_objective(objective: str, **parameters: Any) -> Cut:
    """As `find_objective`, where only a cut will do."""
    found = OBJECTIVES.get(objective)
    if not (found is None or isinstance(found, Cut)):
        raise InputError(f"{objective} is not a cut objective; `run` and `solve` maximise it")
    cut = find_objective(objective, **parameters)
    assert isinstance(cut, Cut)
    return cut


def cut_values(graph: Graph, partition: Partition) -> dict[str, float]:
    """The partition's value under each cut objective."""
    parts = Parts.of(graph, partition)
    return {cut.name: cut.formula(parts) for cut in CUTS}
