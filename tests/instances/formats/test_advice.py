"""A source that can be read in several ways is refused, and the advice leads to the right graph."""

import io
import json
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from workbench.instances.errors import InputError
from workbench.instances.load import load
from workbench.instances.spelling import as_keywords, spelled, spelling
from workbench.study.study_file import read_study

RING = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 1), (1, 3), (4, 6), (2, 5)]
NAMES = dict(enumerate(["ash", "birch", "cedar", "elm", "fir", "oak"], 1))
SEATS = [(1, 1), (1, 2), (2, 1), (3, 2), (3, 3), (4, 3), (5, 1), (6, 3)]
TICKS = np.array([[1, 1, 0], [1, 0, 0], [0, 1, 1], [0, 0, 1], [1, 0, 0], [0, 0, 1]])


def lines(rows, header="", separator=" "):
    return header + "".join(separator.join(map(str, row)) + "\n" for row in rows)


def all_pairs(yes, no):
    tied = nx.Graph(RING).has_edge
    return [(NAMES[u], NAMES[v], yes if tied(u, v) else no) for u in NAMES for v in NAMES if u < v]


def neighbours(name=int):
    return [[name(v), *map(name, others)] for v, others in nx.Graph(RING).adjacency()]


CONTACTS = [(31200 + 20 * (at // 2), *pair) for at, pair in enumerate(RING + RING[:3])]
LAYERS = [(1 + at // 5, *pair, 2) for at, pair in enumerate(RING)]
DATED = [(f"2024-01-0{at + 1}", NAMES[u], NAMES[v]) for at, (u, v) in enumerate(RING)]
KINDS = [(u, "pd" if u % 2 else "pp", v) for u, v in RING]
KARATE = nx.karate_club_graph().edges
MULTIPLEX = [(1, 3, 2, 3, 1), *((layer, u, layer, v, w) for layer, u, v, w in LAYERS)]
MANY_SEATS = [(person, (person + step - 1) % 6 + 1) for person in range(1, 13) for step in (1, 3)]
CROSSTAB = pd.crosstab(np.array(list("aabc")), np.array(list("bbcd")), margins=True)
CELLS = np.array([None, None])
CELLS[:] = nx.to_numpy_array(nx.Graph(RING)), np.ones((4, 4))
savemat(MATLAB := io.BytesIO(), {"nets": CELLS, "D": np.eye(3)})
SQUARE = ",a,b,c\na,{},2,0\nb,2,{},1\nc,0,1,{}\n"
SUMMED = ",a,b,c,deg\na,0,2,0,2\nb,2,0,1,3\nc,0,1,0,1\ndeg,2,3,1,\n"
GML = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value 3 ] ]"
D3 = json.dumps(
    {"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2, "value": 3}]}
)
RELATIONS = '*Vertices 3\n*Edges :1 "likes"\n1 2\n*Edges :2 "helps"\n2 3\n1 2\n'

ONE_MODE, TWO_MODE, PATH = (6, 9, 9), (9, 8, 8), (3, 2, 3)  # vertices, edges, total weight
SIGNED, BIPARTITE = {"objective": "signed"}, {"objective": "bipartite"}
ENDS, ADJLIST, SIDES = {"columns": "2,3"}, {"format": "adjlist"}, {"two_mode": True}
SUM, LAYERED = {"repeats": "sum"}, {"weight": "5", "drop_loops": True}

# The source, the options that it starts with, the advice of each refusal in turn, and the graph.
REFUSED = {
    "contacts": (lines(CONTACTS), {}, [ENDS, SUM], (6, 9, 12)),
    "contacts under a header": (lines(CONTACTS, "t i j\n"), {}, [SUM], (6, 9, 12)),
    "contacts in a frame": (pd.DataFrame(CONTACTS), {}, [ENDS, SUM], (6, 9, 12)),
    "contacts without weights": (lines(CONTACTS), {"unweighted": True}, [ENDS], ONE_MODE),
    "dated names": (lines(DATED), {}, [ENDS], ONE_MODE),
    "few repeats": (lines((7 * t, *e) for t, e in enumerate(KARATE)), {}, [ENDS], (34, 78, 78)),
    "the time last": (
        lines((*e, t) for t, e in enumerate(RING * 2)),
        {},
        [{"columns": "1,2"}, {"weight": "none"}, SUM],
        (6, 9, 18),
    ),
    "a closing mark": ("1 2\n2 3\n-1 -1\n", {}, [{"drop_loops": False}], (4, 3, 3)),
    "numbered columns over the edge 0 1": (
        lines([(0, 1), (0, 1), (1, 2)], "", ","),
        {},
        [{"header": True}],
        (3, 2, 2),
    ),
    "years": ("a b 1999\nb c 2001\n", {}, [{"weight": "3"}], (3, 2, 4000)),
    "sparse layers": (
        lines((v % 3 + 1, v, v + 1) for v in range(10, 30)),
        {},
        [ENDS, {"ignore": "1"}],
        (21, 20, 20),
    ),
    "few layered edges": (
        "1 4 9\n1 2 7\n1 3 8\n2 8 11\n2 9 11\n2 5 6\n",
        {},
        [ENDS],
        (9, 6, 6),
    ),
    "few edges in named layers": ("kin 1 5\nkin 1 6\nwork 2 7\nwork 3 8\n", {}, [ENDS], (7, 4, 4)),
    "weights like ids at two hubs": (
        "1 4 9\n1 6 7\n1 3 8\n2 8 11\n2 9 11\n2 5 6\n",
        {},
        [{"columns": "1,2"}],
        (8, 6, 52),
    ),
    "layers": (lines(LAYERS), {}, [ENDS, {"weight": "4"}], (6, 9, 18)),
    "a layer before each end": (lines(MULTIPLEX), {}, [{"columns": "2,4", **LAYERED}], (6, 9, 18)),
    "a layer after each end": (
        lines((u, a, v, b, w) for a, u, b, v, w in MULTIPLEX),
        {},
        [{"columns": "1,3", **LAYERED}],
        (6, 9, 18),
    ),
    "kinds between numbers": (lines(KINDS), {}, [{"columns": "1,3"}], ONE_MODE),
    "a site first": ("site,plant,bee,weight\nn,a,x,1\nn,b,x,2\n", {}, [ENDS], PATH),
    "a short header": ("from to\n1 2 2\n2 3 1\n", {}, [{"columns": "1,2"}], PATH),
    "a first row": ("left,right\na,b\nb,c\n", {}, [{"header": True}], (3, 2, 2)),
    "a lone first edge": ("Ann,Bo\nCy,Di\nDi,Ed\n", {}, [{"header": False}], (5, 3, 3)),
    "a wrong count": ("2\na b\nb c\nc d\n", {}, [{"skip_rows": 1}], (4, 3, 3)),
    "a large count": ("90\n1 2\n2 3\n", {}, [{"header": True}], (90, 2, 2)),
    "sizes": ("4 3\n1 2\n2 3\n3 4\n", {}, [{"skip_rows": 1}], (4, 3, 3)),
    "hashtags": ("#a #b\n#b c\nc d\n", {}, [{"comments": "none"}], (4, 3, 3)),
    "a count column": ("who,whom,calls\na,b,2\nb,c,1\n", {}, [{"weight": "calls"}], PATH),
    "a second column": ("from,to,weight,km\na,b,2,7\nb,c,1,9\n", {}, [{"ignore": "km"}], PATH),
    "GML's value": (GML, {}, [{"weight": "value"}], (2, 1, 3)),
    "D3's value": (D3, {}, [{"weight": "value"}], (2, 1, 3)),
    "DOT's label": (
        "graph { a -- b [label=2]; b -- c [label=1] }",
        {},
        [{"weight": "label"}],
        PATH,
    ),
    "all pairs": (lines(all_pairs(1, 0), "ego alter tie\n"), {}, [{"weight": "tie"}], ONE_MODE),
    "all pairs in words": (
        lines(all_pairs("Y", "N"), "ego alter tie\n"),
        {"unweighted": True},
        [{"weight": "tie"}],
        ONE_MODE,
    ),
    "signs": ("a b 2\nb c -1\n", {}, [SIGNED], (3, 2, 1)),
    "signs without weights": ("a b 2\nb c -3\n", {"unweighted": True}, [SIGNED], (3, 2, 0)),
    "signs as a kind": (
        "from,to,type\na,b,activation\nb,c,inhibition\n",
        SIGNED,
        [{"sign": "type"}],
        (3, 2, 0),
    ),
    "signs beside a size": (
        "from,to,size,r\na,b,2,2\nb,c,1,-1\n",
        {**SIGNED, "weight": "size"},
        [{"sign": "r"}],
        (3, 2, 1),
    ),
    "signs twice": (
        "from,to,weight,sign\na,b,-2,+\nb,c,1,-\n",
        SIGNED,
        [{"sign": "none"}],
        (3, 2, -1),
    ),
    "both signs": ("a b 2\na b -1\nb c 2\n", SIGNED, [SUM], PATH),
    "foes as zeros": ("a b 1\nb c 0\nc d 1\n", SIGNED, [{"sign": "3"}], (4, 3, 1)),
    "pandas' numbers": (lines(RING, "0,1\n", ","), {}, [{"header": True}], ONE_MODE),
    "a layer of each end": (
        "from,from_layer,to,to_layer\na,k,b,k\na,k,a,l\n",
        {},
        [{"drop_loops": True}],
        (2, 1, 1),
    ),
    "a one-mode list": (lines(KARATE), BIPARTITE, [SIDES], (51, 78, 78)),
    "repeats": ("a b\na b\nb c\n", {}, [SUM], PATH),
    "opposite pairs": ("a b 2\nb a 3\nb c 1\n", {}, [{"symmetrize": "sum"}], (3, 2, 6)),
    "opposite signed pairs": (
        "a b 2\nb a -1\nb c 1\n",
        {**SIGNED, "unweighted": True},
        [{"directed": True}],
        (3, 3, 1),
    ),
    "relations": (RELATIONS, {}, [{"relation": "all"}], PATH),
    "a cell array": (MATLAB.getvalue(), {}, [{"relation": "nets{1}"}], ONE_MODE),
    "capitals": ("from,to\nAnn,Bob\nbob,Cy\n", {}, [{"lookalikes": "merge"}], (3, 2, 2)),
    "floats": ("1,2.0\n2,3.0\n3,1.0\n", {}, [{"lookalikes": "merge"}], (3, 3, 3)),
    "numbers and text": (
        pd.DataFrame({"from": [1, 2], "to": ["2", "3"]}),
        {},
        [{"lookalikes": "keep"}],
        (4, 2, 2),
    ),
    "a diagonal": (SQUARE.format(5, 7, 4), {}, [{"drop_loops": True}], PATH),
    "a diagonal of data": (SQUARE.format(5, 7, 4), {}, [{"drop_loops": False}], (3, 5, 19)),
    "a blank on the diagonal": (
        pd.DataFrame(np.ones((6, 6)) - np.diag([1, 0, 0, 0, 0, 0])),
        {},
        [{"drop_loops": True}],
        (6, 15, 15),
    ),
    "a missing id": ("1 2\n2 NA\n2 3\n", {}, [{"ignore": "NA"}], (3, 2, 2)),
    "gaps": (",a,b,c\na,0,1,NA\nb,1,0,2\nc,NA,2,0\n", {}, [{"missing_weight": 0}], PATH),
    "sums": (SUMMED, {}, [{"ignore": "deg"}], PATH),
    "melted totals": ("a b 2\nb c 1\na All 2\nb All 3\nc All 1\n", {}, [{"ignore": "All"}], PATH),
    "a numbered matrix": ("0 1 2 3\n1 0 2 0\n2 2 0 1\n3 0 1 0\n", {}, [{"header": True}], PATH),
    "a crosstab": (CROSSTAB.to_csv(), {}, [{"two_mode": False}], (4, 3, 4)),
    "a crosstab in a frame": (CROSSTAB, {}, [{"two_mode": False}], (4, 3, 4)),
    "neighbours": (lines(neighbours()), {}, [ADJLIST], ONE_MODE),
    "named neighbours": (lines(neighbours(NAMES.get)), {}, [ADJLIST], ONE_MODE),
    "later neighbours": ("1 2 3 6\n2 3 5\n3 4\n4 5 6\n5 6\n6\n", {}, [ADJLIST], ONE_MODE),
    "neighbours after colons": ("1: 2 3\n2: 1\n3: 1 4\n4: 3\n", {}, [ADJLIST], (4, 3, 3)),
    "neighbours in one cell": ("1\t2,3\n2\t1\n3\t1,4\n4\t3\n", {}, [ADJLIST], (4, 3, 3)),
    "friends in one cell": ("name,friends\na,b;c\nb,a\nc,a;d\nd,c\n", {}, [ADJLIST], (4, 3, 3)),
    "nominations": (
        lines(neighbours(NAMES.get), "who,pick1,pick2,pick3\n", ","),
        {},
        [ADJLIST],
        ONE_MODE,
    ),
    "numbered nominations": (
        lines(neighbours(), "id,pick1,pick2,pick3\n", ","),
        {},
        [ADJLIST],
        ONE_MODE,
    ),
    "nominations in a frame": (
        pd.DataFrame(neighbours(), columns=["id", "a1", "a2", "a3"]),
        {},
        [ADJLIST],
        ONE_MODE,
    ),
    "fewer nominations": (
        "who,f1,f2,f3\na,b,c,\nb,a,,\nc,a,b,d\nd,c,,\n",
        {},
        [ADJLIST],
        (4, 4, 4),
    ),
    "seats": (lines(SEATS), {}, [SIDES], TWO_MODE),
    "seats on as many boards": (lines([*RING, (2, 1), (3, 3), (6, 2)]), {}, [SIDES], (12, 12, 12)),
    "seats without loops": (lines(MANY_SEATS), {}, [SIDES], (18, 24, 24)),
    "seats in a frame": (pd.DataFrame(SEATS, columns=["person", "board"]), {}, [SIDES], TWO_MODE),
    "a numbered path": ("1 2\n2 3\n3 4\n", BIPARTITE, [{"two_mode": False}], (4, 3, 3)),
    "words on both sides": ("a b\nb c\nc a\n", BIPARTITE, [SIDES], (6, 3, 3)),
    "bare incidence": (lines(TICKS), {}, [SIDES], TWO_MODE),
    "incidence under a header": (lines(TICKS, "e1 e2 e3\n"), {}, [SIDES], TWO_MODE),
    "incidence under numbers": (
        lines(np.c_[1:7, TICKS], "pupil,1,2,3\n", ","),
        {},
        [SIDES],
        TWO_MODE,
    ),
    "incidence with ids": (
        lines(np.c_[101:107, TICKS], "pupil,e1,e2,e3\n", ","),
        {},
        [SIDES],
        TWO_MODE,
    ),
    "incidence in a frame": (
        pd.DataFrame(TICKS, NAMES.values(), ["x1", "x2", "x3"]),
        {},
        [SIDES],
        TWO_MODE,
    ),
    "incidence in an array": (TICKS, {}, [SIDES], TWO_MODE),
}


@pytest.mark.parametrize(("source", "options", "steps", "expected"), REFUSED.values(), ids=REFUSED)
def test_the_advice_leads_to_the_right_graph(read, caplog, source, options, steps, expected):
    reader = read if isinstance(source, str | bytes) else load
    for advice in steps:
        with pytest.raises(InputError) as refusal:
            reader(source, **options)
        assert spelled(**advice) in str(refusal.value)
        options = options | advice
    graph = reader(source, **options)
    assert (graph.nodes, graph.edges, graph.edge_list()[2].sum()) == expected
    assert not caplog.text


def test_advice_is_spelled_as_the_user_writes_options(read, tmp_path):
    (tmp_path / "s.toml").write_text('instances = ["graph.txt"]')
    with spelling(as_keywords), pytest.raises(InputError, match='give repeats="sum"'):
        read("a b\na b\n")
    with pytest.raises(InputError, match='give repeats = "sum"'):
        read_study(tmp_path / "s.toml")


def test_a_short_layered_list_is_refused_with_the_column_of_its_layers(read):
    text, advice = "1 1 5\n1 1 6\n2 5 7\n2 6 7\n", {"objective": "multilayer", "layer": "1"}
    with pytest.raises(InputError, match=spelled(**advice)):
        read(text)
    graph = read(text, **advice)
    assert (graph.nodes, graph.edges) == (8, 4)


def plain_network(rng):
    size, seed = rng.choice([6, 8, 12, 20, 40, 80]), rng.randrange(10**6)
    return rng.choice(
        [
            lambda: nx.gnm_random_graph(size, rng.choice([1, 2, 3]) * size, seed),
            lambda: nx.barabasi_albert_graph(size, rng.choice([1, 2, 3]), seed),
            lambda: nx.connected_watts_strogatz_graph(size, 4, 0.2, seed=seed),
            lambda: nx.planted_partition_graph(3, size // 2, 0.8, 0.05, seed),
            lambda: nx.bipartite.gnmk_random_graph(size, size, 2 * size, seed),
            lambda: nx.gn_graph(size, seed=seed),
            lambda: rng.choice([nx.star_graph, nx.cycle_graph, nx.wheel_graph])(size),
        ]
    )()


def test_plain_edge_lists_need_no_option(read, edges):
    rng, refused = random.Random(0), []
    for _ in range(1000):
        first, heaviest = rng.randrange(2), rng.choice([0, 0, 3, 5, 9])
        rows = [[u + first, v + first] for u, v in plain_network(rng).edges]
        if rng.randrange(2):
            rows = rng.sample([rng.sample(row, 2) for row in rows], len(rows))
        rows = [[*row, rng.randint(1, heaviest)] if heaviest else row for row in rows]
        try:
            found = edges(read(lines(rows, separator=rng.choice(" ,\t"))))
        except InputError as error:
            refused.append((str(error), rows))
        else:
            assert found == {"-".join(sorted(map(str, r[:2]))): [*r, 1][2] for r in rows}
    assert len(refused) <= 5, refused
