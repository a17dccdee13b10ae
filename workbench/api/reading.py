"""Reading a graph, for any objective."""

from functools import wraps
from typing import Any

from workbench.instances import load as loading
from workbench.instances.graph import Graph
from workbench.methods.user.objectives import loaded_objective


@wraps(loading.load)
def load(source: Any, *, objective: Any = "modularity", **options: Any) -> Graph:
    return loading.load(source, objective=loaded_objective(objective), **options)
