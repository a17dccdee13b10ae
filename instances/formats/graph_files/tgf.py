"""The Trivial Graph Format: `id [label]` lines, a line with `#`, then `source target [label]`."""

import re

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, index_of_ids, look_up, on_lines
from workbench.instances.formats.numbers import worded_lines
from workbench.instances.formats.options import ReadOptions
from workbench.instances.spelling import spelled


def parse_tgf(text: str, options: ReadOptions) -> Arcs:
    """The format does not say whether its pairs are arcs."""
    if not (divider := re.search(r"^#[ \t]*$", text, re.M)):
        raise InputError(
            f"TGF has a line with # below its vertices; see {spelled(format='edgelist')}"
        )
    middle = text.count("\n", 0, divider.start()) + 1
    rows = list(worded_lines(text, "#"))
    nodes, edges = ({n: words for n, words in rows if (n > middle) == below} for below in (0, 1))
    index = index_of_ids((words[0] for words in nodes.values()), on_lines(list(nodes)))
    place = on_lines(list(edges))
    tails = look_up([words[0] for words in edges.values()], index, place)
    heads = look_up([words[1] if words[1:] else None for words in edges.values()], index, place)
    texts = [" ".join(words[2:]) or None for words in edges.values()]
    labels = [" ".join(words[1:]) or None for words in nodes.values()]
    arcs = Arcs("TGF", tuple(index), tails, heads, place, {"text": texts} if any(texts) else {})
    arcs.attributes = {"label": labels} if any(labels) else {}
    return arcs
