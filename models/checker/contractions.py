"""Merges on a part of any size, by the rule of `cases._merged` but without a matrix.

On a vertex j that is linked to neither v nor u, `s·W_vj − t·W_uj` comes from the products alone.
Their vectors have no negative entry, so its size is bounded for all such j at once.
"""

from dataclasses import replace

import numpy as np

from workbench.models.checker.instance import Part, components
from workbench.models.checker.objectives import Product, sums
from workbench.models.checker.reading import Reader, require


def contracted(reader: Reader, part: Part) -> Part:
    """Test the pairs of a record `contract`, and join them. The best value stays as it is."""
    n = len(part.members)
    first, second = reader.pairs("pairs", n)
    ratios = reader.large("ratios", 2 * len(first))
    require(min(ratios, default=0) >= 0, "a ratio is negative")
    words = part.words * (1 + max(ratios, default=0).bit_length() // 256)
    reader.spend((n + len(part.tail)) * words)
    links: list[dict[int, int]] = [{} for _ in range(n)]
    for v, u, link in zip(part.tail.tolist(), part.head.tolist(), part.link, strict=True):
        links[v][u] = links[u][v] = link
    totals = [right.sum() for _, _, right in part.products]
    pairs = zip(first.tolist(), second.tolist(), ratios[::2], ratios[1::2], strict=True)
    for v, u, s, t in pairs:
        near = list({*links[v], *(links[u] if t else ())} - {u, v})
        reader.spend((len(near) + 1) * words)
        row = np.array([s * links[v].get(j, 0) - t * links[u].get(j, 0) for j in near], object)
        weight, far = links[v].get(u, 0), 0
        for (p, left, right), total in zip(part.products, totals, strict=True):
            slope = p * (s * left[v] - t * left[u])
            weight, row = weight - p * left[v] * right[u], row - slope * right[near]
            far += abs(slope) * (total - right[near].sum() - right[u] - right[v])
        require((s + t) * weight > np.abs(row).sum() + far, f"merging {v} and {u} is not justified")

    group = components(first, second, n).astype(np.int64)
    size, ends = int(group.max()) + 1, (group[part.tail], group[part.head])
    keys, pair = np.unique(np.minimum(*ends) * size + np.maximum(*ends), return_inverse=True)
    return replace(
        part,
        tail=keys // size,
        head=keys % size,
        link=sums(pair, part.link, len(keys)),
        products=tuple(
            Product(p, sums(group, left, size), sums(group, right, size))
            for p, left, right in part.products
        ),
        members=part.members[np.unique(group, return_index=True)[1]],
    )
