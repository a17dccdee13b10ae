"""The formats of graph files. Detection, `--format`, its help and folders all follow this table.

`workbench --help` reads it, and must not wait for NumPy. So a function is given by its place in
this package, and is imported on first use.
"""

import re
from dataclasses import dataclass
from pathlib import PurePath
from pkgutil import resolve_name
from typing import Any

ZIP = b"PK\x03\x04"
PACKED = (".gz", ".bz2", ".xz")
NOT_A_GRAPH = re.compile(
    r"(?:(?:readme|licen[cs]e|requirements)(?:[._-].*)?"
    r"|copying|notice|changelog|citation|manifest|makefile|dockerfile|notes|meta)"
    r"(?:\.txt)?|manifest\.[ct]sv",
    re.I,
)
"""Notes that lie beside graphs. `citation.gml` is not one."""


@dataclass(frozen=True)
class Format:
    """A format, and the signs by which to know it, from the surest to the weakest.

    Attributes:
        endings: Those of its files' names, with spaces between.
        parser: `parse(text, options) -> Arcs`. With `magic`, it gets bytes in place of text.
        magic: A pattern for the first bytes of a binary format.
        xml_root: The root element of an XML format.
        banner: A pattern for a comment that names the format.
        signature: A pattern that only this format has, once comments are taken out.
        guess: The name of `guess(sample) -> bool` beside the parser, where no pattern will do.
        hint: A pattern that is enough in a file with one of the `endings`.
    """

    name: str
    endings: str
    parser: str
    magic: bytes | None = None
    xml_root: str | None = None
    banner: str | None = None
    signature: str | None = None
    guess: str | None = None
    hint: str | None = None


_CATALOG = (
    Format("edgelist", "", "tables.delimited:parse_delimited"),
    Format("matrix", "", "tables.delimited:parse_delimited"),
    Format(
        "csv",
        ".csv .tsv .tab .txt .dat .edges .edge .edgelist .el .ncol .adj .matrix",
        "tables.delimited:parse_delimited",
    ),
    Format("zip", ".zip", "read:parse_zip", magic=ZIP),
    Format("npz", ".npz", "graph_files.arrays:parse_npz", magic=ZIP),
    Format("npy", ".npy", "graph_files.arrays:parse_npy", magic=b"\x93NUMPY"),
    Format(
        "mat",
        ".mat",
        "graph_files.arrays:parse_mat",
        # Version 4 has no mark. It begins with a type, a shape, a flag and the length of a name.
        magic=rb"(?s)MATLAB \d\.\d MAT-file|[\0-4]\0\0\0.{8}[\0\1]\0\0\0[\2-@]\0\0\0\w",
    ),
    Format("xlsx", ".xlsx .xlsm", "tables.xlsx:parse_xlsx", magic=ZIP),
    Format(
        "pajek",
        ".net .paj .pajek",
        "graph_files.pajek:parse_pajek",
        signature=r"(?im)^[ \t]*\*[ \t]*"
        r"(?:vertices(?:[ \t]+\d.*)?[ \t]*$|network\b.*\s+\*vertices"
        r"|(?:links|bipartite)(?:[ \t]+\d+)?[ \t]*$)",
    ),
    Format(
        "gml",
        ".gml",
        "graph_files.gml:parse_gml",
        signature=r'(?i)\A\s*(?:\w++\s++(?:"[^"]*+"|[-+.\w]++)\s++){0,20}'
        r"graph\s*\[(?:\s|\w+[\s\[]|\])",
        hint=r"\bgraph\s*\[|\bnode\s*\[|\ACreator\s",
    ),
    Format(
        "graphml",
        ".graphml .graphmlz .xml",
        "graph_files.xml_graphs:parse_graphml",
        xml_root="graphml",
    ),
    Format("gexf", ".gexf", "graph_files.xml_graphs:parse_gexf", xml_root="gexf"),
    Format("xgmml", ".xgmml", "graph_files.xml_graphs:parse_xgmml", xml_root="graph"),
    Format(
        "json",
        ".json .cyjs .jsonl",
        "graph_files.json_graphs:parse_json",
        signature=r'\A\s*(?:\{\s*"[^"]*"\s*:|\[\s*[\[{])',
        hint=r"\A\s*[\[{]",
    ),
    Format(
        "dot",
        ".dot .gv",
        "graph_files.dot:parse_dot",
        signature=r"(?i)\A(?:\s|//.*|/\*(?s:.*?)\*/)*+(?:strict\s+)?(?:di)?graph"
        r'(?:\s+\w+|\s*"[^"]*")?\s*\{(?:\s|[^\n]*-[->])',
        hint=r"(?i)graph\b[^{]{0,200}\{",
    ),
    Format(
        "dl",
        ".dl",
        "graph_files.ucinet:parse_ucinet",
        signature=r"(?i)\A\s*dl[\s,]+(?:n[rcm]?|format)\s*(?:=|\d+\s+\w)",
        hint=r"(?i)\A\s*dl\b",
    ),
    Format(
        "mpx",
        ".mpx",
        "graph_files.mpx:parse_mpx",
        banner=r"(?m)^#(?:TYPE\s+(?i:multiplex|multilayer)|LAYERS|ACTORS)[ \t]*$",
        hint="",
    ),
    Format("gdf", ".gdf", "graph_files.gdf:parse_gdf", signature=r"(?i)\A\s*nodedef>"),
    Format("leda", ".gw", "graph_files.leda:parse_leda", signature=r"\A\s*LEDA\.GRAPH\s"),
    Format("sif", ".sif", "graph_files.adjacency_lists:parse_sif", guess="looks_like_sif"),
    Format(
        "adjlist",
        ".adjlist",
        "graph_files.adjacency_lists:parse_adjlist",
        guess="looks_like_adjlist",
    ),
    Format("lgl", ".lgl", "graph_files.adjacency_lists:parse_lgl", guess="looks_like_lgl"),
    Format(
        "metis", ".graph .metis .chaco", "graph_files.metis:parse_metis", guess="looks_like_metis"
    ),
    Format(
        "mtx",
        ".mtx .mm",
        "graph_files.matrix_market:parse_matrix_market",
        banner=r"(?im)^[ \t]*%+[ \t]*MatrixMarket\b(.*)",
        hint=r"\A\s*(\d+)[ \t]+\1[ \t]+\d+[ \t]*\n",
    ),
    Format(
        "pace",
        "",
        "graph_files.dimacs:parse_pace",
        signature=r"\A(?:\s*+c(?:[ \t].*+)?\n)*+\s*p[ \t]+cep[ \t]+\d+[ \t]+\d+[ \t]*(?:\n|$)",
    ),
    Format(
        "dimacs",
        ".col .clq .dimacs .gr",
        "graph_files.dimacs:parse_dimacs",
        signature=r"(?i)\A(?:\s*+c(?:[ \t].*+)?\n)*+"
        r"\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*(?:\n|$)",
        hint=r"(?m)^e \d+ \d+|\Ac\s",
    ),
    Format("cplib", "", "graph_files.cplib:parse_cplib", guess="looks_like_cplib"),
    Format("tgf", ".tgf", "graph_files.tgf:parse_tgf", hint=""),
    Format(
        "graph6",
        ".g6 .graph6 .s6",
        "graph_files.graph6:parse_graph6",
        signature=r"\A\s*>>(?:graph|sparse|digraph)6<<",
        guess="looks_like_graph6",
    ),
)
FORMATS = {format.name: format for format in _CATALOG}
FORMAT_OF = {ending: format for format in _CATALOG for ending in format.endings.split()}


def function_at(place: str, name: str = "") -> Any:
    """The function that a format names as `module:function`, or the one of this name beside it."""
    place = f"{place.partition(':')[0]}:{name}" if name else place
    return resolve_name(f"{__package__}.{place}")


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
