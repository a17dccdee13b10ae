"""The optimum of one graph."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

from workbench.api.certificates import certificate_path, check_destination
from workbench.instances.errors import InputError
from workbench.instances.formats.options import ReadOptions
from workbench.instances.load import load
from workbench.instances.result import Result
from workbench.instances.runtime.clock import graceful_interrupt
from workbench.instances.runtime.files import write_atomically
from workbench.methods.exact.resolving import NOT_FOR_USERS_MODELS, is_users_model, solve_graph
from workbench.methods.exact.sittings import checkpoint_at
from workbench.methods.method import resolve_method
from workbench.options import Watch, picked, takes, unwatched
from workbench.options.solving import SolveOptions

Model = str | Callable[..., Any]
VARIANTS = ("symmetry", "edges", "square", "rows")


def _with_models_keywords(function: Callable[..., Result]) -> Callable[..., Result]:
    """Gather the keywords that are the model's own into `options`."""
    known = inspect.signature(function).parameters

    @wraps(function)
    def gathered(graph: Any, model: Model = "auto", **keywords: Any) -> Result:
        theirs = [
            k for k in keywords if k not in known and (k in VARIANTS or is_users_model(model))
        ]
        if is_users_model(model):
            given = [key for key in NOT_FOR_USERS_MODELS if keywords.get(key) is not None]
            theirs += [key for key in given if resolve_method(model).declares(key)]
        if own := {key: keywords.pop(key) for key in theirs}:
            keywords["options"] = {**(keywords.get("options") or {}), **own}
        return function(graph, model, **keywords)

    return gathered


@_with_models_keywords
@takes(SolveOptions, ReadOptions)
def solve(
    graph: Any, model: Model = "auto", *, watch: Watch = unwatched, **keywords: Any
) -> Result:
    """Find an optimal partition, and prove that it is optimal.

    At the time limit or Ctrl-C, the result has the best partition so far and a valid bound.

    Args:
        model: `auto`, an exact method that `workbench methods` lists, or a function that builds
            your own Pyomo model, which may be named as `"file.py:function"`. You can pass the
            model's own options as further keywords.

    >>> best = solve("karate")
    >>> print(f"{best.q:.6f} {best.status} {len(best.communities)}")
    0.419790 optimal 4
    """
    certificate = keywords.get("certificate")
    named = certificate is not None and not isinstance(certificate, bool)
    path = certificate_path(certificate) if named else None
    if path is not None:
        check_destination(path)
    asked = picked(SolveOptions, {"model": model, **keywords})
    saved = None if asked.checkpoint is None else checkpoint_at(asked.checkpoint).path
    if path and saved and path.resolve() == saved.resolve():
        raise InputError(f"{path}: certificate and checkpoint name the same file")
    loaded = load(graph, objective=asked.objective, **vars(picked(ReadOptions, keywords)))
    with graceful_interrupt():
        result = solve_graph(loaded, watch, **vars(asked))
        if path is not None and result.certificate is not None:
            write_atomically(path, result.certificate)
    return result
