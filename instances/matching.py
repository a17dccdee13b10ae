"""Pairing the communities of two partitions, to colour them alike and see where they differ."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from workbench.instances.graph import Graph
from workbench.instances.partition import Partition
from workbench.instances.runtime.arrays import Flags, Ints


class Matched(NamedTuple):
    """For each of the graph's linked vertices: its colour's number, and whether it has moved."""

    colours: Ints
    moved: Flags


def reference_colours(graph: Graph, reference: Partition) -> Ints:
    """Colours for the linked vertices, numbered from the largest community down."""
    return _by_size(reference.labels[graph.linked_vertices()])


def match(graph: Graph, reference: Partition, other: Partition) -> Matched:
    """Pair communities one to one so that the fewest vertices move; the rest get new colours.

    Isolated vertices are left out: Q does not depend on them, so no place for them is wrong.
    """
    ours, theirs = reference_colours(graph, reference), reference_colours(graph, other)
    known, count = int(ours.max()) + 1, int(theirs.max()) + 1
    overlap = sparse.csr_array((np.ones(len(ours)), (theirs, ours)), (count, known))
    # A spare column for each community makes a full matching exist. A pair is worth its overlap
    # plus 1 and a spare is worth 1, since the solver takes a weight of 0 for no edge.
    overlap.data += 1
    choices = sparse.hstack([overlap, sparse.eye_array(count)], format="csr")
    rows, columns = min_weight_full_bipartite_matching(choices, maximize=True)
    partner = columns[np.argsort(rows)]
    unpaired = partner >= known
    partner[unpaired] = known + np.arange(unpaired.sum())
    return Matched(partner[theirs], partner[theirs] != ours)


def _by_size(labels: Ints) -> Ints:
    partition = Partition(labels)
    return np.argsort(np.argsort(-partition.sizes(), kind="stable"))[partition.labels]
