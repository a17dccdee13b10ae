"""The generators, as `workbench instances` lists them.

Importing them takes a second, so their options are repeated here. A test holds the two together.
"""

GENERATED: dict[str, tuple[str, dict[str, float | None]]] = {
    "ring-of-cliques": (
        "Cliques in a ring, each joined to the next by one edge.",
        {"cliques": 4, "size": 5},
    ),
    "planted": (
        "Equal communities, with a share `mixing` of the edges between them.",
        {
            "groups": 4,
            "size": 16,
            "degree": 8.0,
            "mixing": 0.2,
            "p_in": None,
            "p_out": None,
            "seed": 0,
        },
    ),
    "temporal": (
        "Layers of planted communities, between which some vertices move.",
        {
            "groups": 4,
            "size": 25,
            "layers": 10,
            "degree": 8.0,
            "mixing": 0.2,
            "change": 0.1,
            "seed": 0,
        },
    ),
    "erdos-renyi": (
        "Edges at random, with no communities.",
        {"nodes": 50, "degree": 4.0, "p": None, "edges": None, "seed": 0},
    ),
    "barabasi-albert": (
        "Each new vertex joins `m` earlier ones, drawn by their degrees.",
        {"nodes": 50, "m": 2, "seed": 0},
    ),
    "lfr": (
        "The LFR benchmark, with uneven degrees and community sizes.",
        {
            "nodes": 100,
            "degree": 8.0,
            "mixing": 0.2,
            "max_degree": None,
            "min_size": None,
            "max_size": None,
            "degree_exponent": 2.0,
            "size_exponent": 1.0,
            "seed": 0,
        },
    ),
    "path": ("Vertices in a row.", {"nodes": 10}),
    "cycle": ("Vertices in a ring.", {"nodes": 10}),
    "star": ("One hub joined to every other vertex.", {"nodes": 10}),
    "wheel": ("One hub joined to every vertex of a ring.", {"nodes": 10}),
    "complete": ("Every pair of vertices joined.", {"nodes": 6}),
    "complete-bipartite": (
        "Every vertex of one side joined to every vertex of the other.",
        {"left": 3, "right": 4},
    ),
    "grid": ("A square lattice, numbered row by row.", {"rows": 4, "columns": 4}),
    "hypercube": ("Bit strings, joined where they differ in one place.", {"dimension": 4}),
    "barbell": (
        "Two cliques, joined by a path through `bridge` more vertices.",
        {"size": 5, "bridge": 0},
    ),
    "tree": ("A balanced tree, filled level by level.", {"nodes": 15, "branching": 2}),
    "petersen": ("The Petersen graph: a pentagon, a pentagram and five spokes.", {}),
}
"""By name: a summary, and each option with its default."""
