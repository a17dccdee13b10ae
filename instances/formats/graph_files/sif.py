"""Cytoscape's SIF: `source kind target ...` on each line, or a vertex alone."""

import re

import numpy as np

from workbench.instances.errors import InputError
from workbench.instances.formats.arcs import Arcs, counted, shown
from workbench.instances.formats.detect import Sample
from workbench.instances.formats.graph_files.named import Listing
from workbench.instances.formats.graph_files.relations import chosen_relation
from workbench.instances.formats.numbers import all_numbers, is_number
from workbench.instances.formats.options import ReadOptions
from workbench.instances.formats.tables.headers import named_ends

FRACTION = re.compile(r"-?\d*\.\d+(?:[eE][-+]?\d+)?")
KIND_TITLE = re.compile(r"(?:interaction|relation(?:ship)?|edge)(?:.?type)?|type", re.I)


def parse_sif(text: str, options: ReadOptions) -> Arcs:
    """In a file with a tab, only tabs separate, so that names may hold spaces."""
    separator = "\t" if re.search(r"\S *\t+ *\S", text) else None
    if separator is None:
        text = text.replace(" interacts with ", " interacts_with ")  # Cytoscape's default kind
    rows = [
        (number, [word.strip() for word in line.split(separator) if word.strip()])
        for number, line in enumerate(text.split("\n"), 1)
        if number > options.skip_rows and line.strip() and not line.startswith("#")
    ]
    if rows and options.header is not False and (options.header or _is_headed(rows)):
        del rows[0]
    _refuse_weights([words for _, words in rows])
    listing, kinds = Listing(), []
    for number, (source, *rest) in rows:
        if len(rest) == 1:
            raise InputError(f"line {number}: {shown(source)} has a kind of tie, but no target")
        listing.link(source, rest[1:], number)
        kinds += rest[:1] * len(rest[1:])
    arcs, distinct = listing.arcs("SIF", ends_only=True, relations=True), list(dict.fromkeys(kinds))
    if all_numbers(distinct) and not all(map(str.isdecimal, distinct)):
        signs = set(distinct) <= {"1", "+1", "-1"}
        arcs.columns["sign" if signs else "kind"] = kinds
    if options.relation is not None:
        return arcs.only(np.array(kinds, object) == distinct[chosen_relation(distinct, options)])
    if len(distinct) > 1 and not arcs.columns:
        merged, listed = counted(len(distinct), "kind"), ", ".join(map(shown, distinct[:8]))
        arcs.notes.append(f"{merged} of tie merged: {listed} (--relation NAME reads one)")
    return arcs


def _is_headed(rows: list[tuple[int, list[str]]]) -> bool:
    top = rows[0][1]
    titled = len(top) > 2 and KIND_TITLE.fullmatch(top[1]) and len(rows) > 1
    return bool(named_ends(top) or (titled and all(top[1] not in words for _, words in rows[1:])))


def _refuse_weights(rows: list[list[str]]) -> None:
    """A last column of fractions, or of numbers beside names, would become vertices."""
    width = len(rows[0]) if rows else 0
    if width not in (3, 4) or any(len(row) != width or not is_number(row[-1]) for row in rows):
        return
    if any(FRACTION.fullmatch(row[-1]) for row in rows) or (
        width == 4 and not any(is_number(row[0]) or is_number(row[2]) for row in rows)
    ):
        columns = " --columns 1,3 --weight 4" if width == 4 else ""
        raise InputError(
            f"SIF has no weights, but the {'fourth' if width == 4 else 'third'} column seems to "
            f"hold some; give --format edgelist{columns}"
        )


def looks_like_sif(sample: Sample) -> bool:
    """Only the name tells. With `--columns`, or with two columns, it is an edge list."""
    wide = any(len(line.split()) > 2 for line in sample.head.split("\n"))
    return sample.named == "sif" and wide and not sample.options.columns
