"""The cut objectives from their definitions, and their optima by brute force."""

from functools import cache

import numpy as np

from oracles import all_labelings

OBJECTIVES = ("edge-cut", "ratio-cut", "normalized-cut", "ratio-association", "conductance")


def values(graph, labelings, name):
    """The objective of each labeling, from the dense matrix."""
    matrix, labels = graph.adjacency.toarray(), np.array(labelings)
    member = (labels[:, :, None] == np.arange(labels.max() + 1)).astype(float)
    pulled = np.einsum("ij,pjc->pic", matrix, member)
    cut, links = (pulled * (1 - member)).sum(axis=1), (pulled * member).sum(axis=1)
    size, escape = member.sum(axis=1), cut / np.where(cut > 0, cut + links, 1)
    return {
        "edge-cut": cut.sum(axis=1) / 2,
        "ratio-cut": (cut / size).sum(axis=1),
        "normalized-cut": escape.sum(axis=1),
        "ratio-association": (links / size).sum(axis=1),
        "conductance": escape.max(axis=1),
    }[name]


@cache
def _labelings(nodes, parts):
    return [labels for labels in all_labelings(nodes) if max(labels) == parts - 1]


def allowed(nodes, objective, sizes=None):
    """Every labeling of the kind asked for."""
    found = _labelings(nodes, objective.parts)
    if sizes is not None:
        return [labels for labels in found if sorted(np.bincount(labels)) == sorted(sizes)]
    return [labels for labels in found if max(np.bincount(labels)) <= objective.limits(nodes).max()]


def optimum(graph, objective, sizes=None):
    each = values(graph, allowed(graph.nodes, objective, sizes), objective.name)
    return each.max() if objective.name == "ratio-association" else each.min()


def random_sizes(nodes, parts, seed):
    ends = np.sort(np.random.default_rng(seed).choice(nodes - 1, parts - 1, replace=False)) + 1
    return np.diff([0, *ends, nodes]).tolist()
