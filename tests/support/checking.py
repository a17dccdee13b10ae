"""The checker on a graph, under whatever objective the certificate names."""

from workbench.instances.errors import InputError
from workbench.instances.objectives.catalog import find_pair_objective
from workbench.instances.problem import Problem
from workbench.models.checker.reading import FORMAT, VERSION, Invalid, Reader
from workbench.models.checker.verifying import (
    Verdict,
    as_stated,
    follow_proof,
    stated_objective,
    verify_certificate,
)

CLAIM = b'{"kind":"%s","version":%d}\n' % (FORMAT.encode(), VERSION)


def verdict_of(graph, content, objective=None, resolution=None):
    name, stated = stated_objective(content) or ("modularity", 1.0)
    try:
        problem = Problem(graph, find_pair_objective(objective or name, resolution or stated))
    except InputError as error:
        return Verdict(False, str(error))
    return verify_certificate(as_stated(problem, content), content)


def followed(proof, graph):
    """What the records after a claim prove."""
    try:
        stated = stated_objective(CLAIM + proof) or ("modularity", 1.0)
        problem = Problem(graph, find_pair_objective(*stated))
    except InputError as error:
        raise Invalid(str(error)) from error
    return follow_proof(Reader(proof), problem)
