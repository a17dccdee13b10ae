"""Proven maximum modularity, the classic heuristics, and the gap between them.

The public API is the names in `__all__`, and those in `__all__` of `workbench.analysis` and
`workbench.testing`. Everything else may change. These arguments mean the same in every function.

Args:
    graph: A path, a catalog name, a generator, a NetworkX or igraph graph, a SciPy or NumPy matrix,
        a pandas edge table, or a `Graph` from `load`.
    communities: A partition, as sets or lists of vertices, a dictionary from vertex to label or
        from label to vertices, a label for each vertex, a pandas Series or two-column table, an
        igraph clustering, a `Partition` or a `Result`.
    objective: The name of what is optimised, such as `modularity`, `directed` or `signed`; or your
        own, as a decorated function or `"file.py:function"`. It also
        decides whether a graph may have arcs, negative weights or two sides.
    coupling: For `multilayer`, the weight ω between a vertex's copies in two layers; 1 by default.
    ordered: For `multilayer`, couple only adjacent layers.
    resolution: The resolution γ of the objective. A value above 1 favours smaller communities.
    seed: The seed of all random choices.
    time_limit: The seconds that the call may take, or None for no limit.
    threads: The number of cores to use.
    watch: A function that is called now and then with a line of text on the progress.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from workbench.analysis.alignment.aligning import align as align
    from workbench.analysis.graphclust.clusters import cluster_graphs as cluster_graphs
    from workbench.api.certificates import verify as verify
    from workbench.api.cuts import cut as cut
    from workbench.api.exact import solve as solve
    from workbench.api.failures import census as census
    from workbench.api.failures import hunt as hunt
    from workbench.api.heuristic import modularity as modularity
    from workbench.api.heuristic import record as record
    from workbench.api.heuristic import run as run
    from workbench.api.heuristic import score as score
    from workbench.api.inequalities import check_inequality as check_inequality
    from workbench.api.misses import explain as explain
    from workbench.api.misses import landscape as landscape
    from workbench.api.pyomo_models import pyomo_model as pyomo_model
    from workbench.api.pyomo_models import solve_model as solve_model
    from workbench.api.reading import load as load
    from workbench.api.similarity import similarity as similarity
    from workbench.api.studies import compare as compare
    from workbench.api.studies import merge as merge
    from workbench.api.studies import run_study as run_study
    from workbench.instances.dendrogram import Dendrogram as Dendrogram
    from workbench.instances.errors import InputError as InputError
    from workbench.instances.graph import Graph as Graph
    from workbench.instances.partition import Partition as Partition
    from workbench.methods.result import Result as Result
    from workbench.methods.user.objectives import community_objective as community_objective
    from workbench.methods.user.objectives import pair_objective as pair_objective
    from workbench.methods.user.objectives import partition_objective as partition_objective
    from workbench.sweeping.sweep import sweep as sweep

_HOMES = {
    "Dendrogram": "instances.dendrogram",
    "Graph": "instances.graph",
    "InputError": "instances.errors",
    "Partition": "instances.partition",
    "Result": "methods.result",
    "align": "analysis.alignment.aligning",
    "census": "api.failures",
    "check_inequality": "api.inequalities",
    "cluster_graphs": "analysis.graphclust.clusters",
    "community_objective": "methods.user.objectives",
    "compare": "api.studies",
    "cut": "api.cuts",
    "explain": "api.misses",
    "hunt": "api.failures",
    "landscape": "api.misses",
    "load": "api.reading",
    "merge": "api.studies",
    "modularity": "api.heuristic",
    "pair_objective": "methods.user.objectives",
    "partition_objective": "methods.user.objectives",
    "pyomo_model": "api.pyomo_models",
    "record": "api.heuristic",
    "run": "api.heuristic",
    "run_study": "api.studies",
    "score": "api.heuristic",
    "similarity": "api.similarity",
    "solve": "api.exact",
    "solve_model": "api.pyomo_models",
    "sweep": "sweeping.sweep",
    "verify": "api.certificates",
}
__all__ = list(_HOMES)

# Git on Windows checks the links to the lower layers out as plain files.
if Path(__file__).with_name("instances").is_file():
    __path__.append(str(Path(__file__).parent.parent))


def __getattr__(name: str) -> Any:
    # Importing NumPy, SciPy and Numba waits until here, so that `workbench --help` is quick.
    if name in ("analysis", "testing"):
        return import_module(f"workbench.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'workbench' has no attribute {name!r}")
    return getattr(import_module(f"workbench.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
