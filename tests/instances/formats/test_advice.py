"""A message names an option."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from workbench.instances.errors import InputError
from workbench.instances.load import load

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
ONE_MODE, TWO_MODE = (6, 9, 9), (9, 8, 8)  # vertices, edges, total weight

MISREAD = {
    "contacts": (lines(CONTACTS), (6, 9, 12)),
    "contacts under a header": (lines(CONTACTS, "t i j\n"), (6, 9, 12)),
    "contacts in a frame": (pd.DataFrame(CONTACTS, columns=["t", "i", "j"]), (6, 9, 12)),
    "dated names": (lines(DATED), ONE_MODE),
    "contacts with few repeats": (lines((7 * t, *e) for t, e in enumerate(KARATE)), (34, 78, 78)),
    "contacts with the time last": (lines((*e, t) for t, e in enumerate(RING * 2)), (6, 9, 18)),
    "sparse layers": (lines((v % 3 + 1, v, v + 1) for v in range(10, 30)), (21, 20, 20)),
    "a layer before each end": (lines(MULTIPLEX), (6, 9, 18)),
    "a layer after each end": (lines((u, a, v, b, w) for a, u, b, v, w in MULTIPLEX), (6, 9, 18)),
    "neighbours after colons": ("1: 2 3\n2: 1\n3: 1 4\n4: 3\n", (4, 3, 3)),
    "neighbours in one cell": ("1\t2,3\n2\t1\n3\t1,4\n4\t3\n", (4, 3, 3)),
    "friends in one cell": ("name,friends\na,b;c\nb,a\nc,a;d\nd,c\n", (4, 3, 3)),
    "all pairs in letters": (lines(all_pairs("Y", "N"), "ego alter tie\n"), ONE_MODE),
    "seats on as many boards": (lines([*RING, (2, 1), (3, 3), (6, 2)]), (12, 12, 12)),
    "seats without loops": (lines(MANY_SEATS), (18, 24, 24)),
    "incidence below units": ("site,x,y,z\nunit,n,n,n\na,1,0,2\nb,0,1,0\nc,1,0,0\n", (6, 4, 5)),
    "a crosstab": (CROSSTAB.to_csv(), (4, 3, 4)),
    "a crosstab in a frame": (CROSSTAB, (4, 3, 4)),
    "layers": (lines(LAYERS), (6, 9, 18)),
    "layers under a header": (lines(LAYERS, "layer,i,j,weight\n", ","), (6, 9, 18)),
    "kinds between numbers": (lines(KINDS), ONE_MODE),
    "several targets": ("1 pp 2 3 6\n2 pp 3 5\n3 pp 4\n4 pp 5 6\n5 pp 6\n", ONE_MODE),
    "all pairs": (lines(all_pairs(1, 0), "ego alter tie\n"), ONE_MODE),
    "all pairs in words": (lines(all_pairs("TRUE", "FALSE"), "ego alter tie\n"), ONE_MODE),
    "nominations": (lines(neighbours(NAMES.get), "who,pick1,pick2,pick3\n", ","), ONE_MODE),
    "numbered nominations": (lines(neighbours(), "id,pick1,pick2,pick3\n", ","), ONE_MODE),
    "nominations in a frame": (
        pd.DataFrame(neighbours(), columns=["id", "a1", "a2", "a3"]),
        ONE_MODE,
    ),
    "fewer nominations": ("who,f1,f2,f3\na,b,c,\nb,a,,\nc,a,b,d\nd,c,,\n", (4, 4, 4)),
    "incidence under numbers": (lines(np.c_[1:7, TICKS], "pupil,1,2,3\n", ","), TWO_MODE),
    "neighbours": (lines(neighbours()), ONE_MODE),
    "named neighbours": (lines(neighbours(NAMES.get)), ONE_MODE),
    "later neighbours": ("1 2 3 6\n2 3 5\n3 4\n4 5 6\n5 6\n6\n", ONE_MODE),
    "seats": (lines(SEATS), TWO_MODE),
    "seats under a header": (lines(SEATS, "person board\n"), TWO_MODE),
    "seats in a frame": (pd.DataFrame(SEATS, columns=["person", "board"]), TWO_MODE),
    "bare incidence": (lines(TICKS), TWO_MODE),
    "incidence under a header": (lines(TICKS, "e1 e2 e3\n"), TWO_MODE),
    "incidence with ids": (lines(np.c_[101:107, TICKS], "pupil,e1,e2,e3\n", ","), TWO_MODE),
    "incidence from pandas": (pd.DataFrame(TICKS, columns=["x1", "x2", "x3"]).to_csv(), TWO_MODE),
    "incidence in a frame": (pd.DataFrame(TICKS, NAMES.values(), ["x1", "x2", "x3"]), TWO_MODE),
    "incidence in an array": (TICKS, TWO_MODE),
    "gaps": (",a,b,c\na,0,1,NA\nb,1,0,2\nc,NA,2,0\n", (3, 2, 3)),
    "signs": ("a b 2\nb c -1\n", (3, 2, 1)),
    "a wrong count": ("2\na b\nb c\nc d\n", (4, 3, 3)),
}


@pytest.mark.parametrize(("source", "expected"), MISREAD.values(), ids=MISREAD)
def test_an_option_is_named(read, caplog, source, expected):
    reader = read if isinstance(source, str) else load
    try:
        reader(source)
        said = caplog.text
    except InputError as error:
        said = str(error)
    assert "--" in said
