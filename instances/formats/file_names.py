"""What a file's name says about its content."""

import re
from pathlib import PurePath

from workbench.instances.formats.catalog import FORMAT_OF

PACKED = (".gz", ".bz2", ".xz")
NOT_A_GRAPH = re.compile(
    r"(?:(?:readme|licen[cs]e|requirements)(?:[._-].*)?"
    r"|copying|notice|changelog|citation|manifest|makefile|dockerfile|notes|meta)"
    r"(?:\.txt)?|manifest\.[ct]sv",
    re.I,
)
"""Notes that lie beside graphs. `citation.gml` is not one."""


def split_name(path: PurePath) -> tuple[str, str]:
    """The title and the format's extension: `karate` and `.gml` for karate.GML.gz."""
    inner = PurePath(path.stem) if path.suffix.lower() in PACKED else path
    suffix = inner.suffix.lower()
    if suffix == ".zip":
        return split_name(PurePath(inner.stem))[0], suffix
    return (inner.stem, suffix) if suffix in FORMAT_OF else (inner.name, "")


def is_graph_name(path: PurePath) -> bool:
    """Whether a file of this name, in a folder or an archive, is worth reading as a graph."""
    title, suffix = split_name(path)
    if path.name.startswith((".", "_", "~")):
        return False
    plausible = bool(suffix) or "." not in title or title.startswith("out.")  # KONECT
    return plausible and not NOT_A_GRAPH.fullmatch(path.name)
