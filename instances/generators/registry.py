"""The generators by name, and the reading of `name:key=value,key=value`."""

import math
from collections.abc import Callable
from dataclasses import replace
from inspect import signature
from typing import get_args

from workbench.instances.errors import InputError, check_choice, within
from workbench.instances.generators import families
from workbench.instances.generators.lfr import lfr
from workbench.instances.generators.random_graphs import (
    barabasi_albert,
    erdos_renyi,
    planted,
    temporal,
)
from workbench.instances.graph import Graph

GENERATORS: dict[str, Callable[..., Graph]] = {
    "ring-of-cliques": families.ring_of_cliques,
    "planted": planted,
    "temporal": temporal,
    "erdos-renyi": erdos_renyi,
    "barabasi-albert": barabasi_albert,
    "lfr": lfr,
    "path": families.path,
    "cycle": families.cycle,
    "star": families.star,
    "wheel": families.wheel,
    "complete": families.complete,
    "complete-bipartite": families.complete_bipartite,
    "grid": families.grid,
    "hypercube": families.hypercube,
    "barbell": families.barbell,
    "tree": families.tree,
    "petersen": families.petersen,
}


def generate(spec: str) -> Graph:
    """The graph that `spec` describes. Options that it leaves out take their defaults.

    >>> generate("ring-of-cliques:cliques=4,size=3")
    <Graph 'ring-of-cliques:cliques=4,size=3': 12 vertices, 16 edges>
    """
    name, _, settings = (part.strip() for part in spec.partition(":"))
    check_choice("generator", name, GENERATORS)
    generator = GENERATORS[name]
    with within(spec):
        return replace(generator(**_options(generator, settings)), title=spec)


def parse_spec(spec: str) -> tuple[str, dict[str, float]]:
    """The generator's name and the options given; no name if this is no generator's `spec`.

    >>> parse_spec("planted:groups=4,mixing=0.2"), parse_spec("karate")
    (('planted', {'groups': 4, 'mixing': 0.2}), ('', {}))
    """
    name, _, settings = (part.strip() for part in spec.partition(":"))
    try:
        return name, _options(GENERATORS[name], settings)
    except (KeyError, InputError):
        return "", {}


def _options(generator: Callable[..., Graph], settings: str) -> dict[str, float]:
    parameters = signature(generator).parameters
    options: dict[str, float] = {}
    for setting in filter(str.strip, settings.split(",")):
        key, equals, text = (part.strip() for part in setting.partition("="))
        key = key.replace("-", "_")
        if not equals:
            keys = ", ".join(parameters) or "none"
            raise InputError(f"expected key=value, not {setting!r}; the keys are: {keys}")
        check_choice("option", key, parameters)
        if key in options:
            raise InputError(f"{key} is given twice")
        kind = parameters[key].annotation
        options[key] = _number(key, text, whole=int in (kind, *get_args(kind)))
    return options


def _number(key: str, text: str, whole: bool) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value) or (whole and not value.is_integer()):
        raise InputError(f"{key} must be a {'whole' if whole else 'finite'} number, not {text!r}")
    if not whole:
        return value
    return int(text) if text.isdecimal() else int(value)  # a float would round a long seed
