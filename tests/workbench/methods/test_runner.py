from typing import Literal

import networkx as nx
import pytest

from workbench.instances.errors import InputError
from workbench.methods.options import checked_options, defaults_of

from oracles import from_networkx
from running import run_on

RING = from_networkx(nx.cycle_graph(12))


def method(
    graph,
    *,
    max_rounds: int = 3,
    tau: float | None = None,
    refine: bool = False,
    linkage: Literal["single", "complete"] = "single",
):
    pass


def test_options_are_the_keyword_only_parameters():
    assert defaults_of(method) == {
        "max_rounds": 3,
        "tau": None,
        "refine": False,
        "linkage": "single",
    }


def test_text_is_converted_by_the_annotation():
    text = {"max-rounds": "7", "tau": "1.5", "refine": "Yes", "linkage": "complete"}
    values = {"max_rounds": 7, "tau": 1.5, "refine": True, "linkage": "complete"}
    assert checked_options("m", method, text) == values == checked_options("m", method, values)
    assert checked_options("m", method, {"tau": "none"}) == {"tau": None}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"linkge": "single"}, "did you mean 'linkage'"),
        ({"linkage": "ward"}, "one of single, complete, not 'ward'"),
        ({"max_rounds": "2.5"}, "a whole number"),
        ({"max_rounds": 2.5}, "a whole number"),
        ({"max_rounds": True}, "a whole number"),
        ({"tau": "nan"}, "a number or none"),
        ({"refine": "maybe"}, "true or false"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        checked_options("m", method, options)


@pytest.mark.parametrize(
    ("name", "keywords", "message"),
    [
        ("girvan_newman", {}, "did you mean 'girvan-newman'"),
        ("cnm", {"seed": -1}, "seed"),
        ("cnm", {"time_limit": -1}, "time limit"),
        ("cnm", {"resolution": -1}, "resolution"),
        ("cnm", {"options": {"depth": 1}}, "there are none"),
        ("spectral", {"options": {"max_steps": 0}}, "at least 1"),
    ],
)
def test_bad_requests_are_refused(name, keywords, message):
    with pytest.raises(InputError, match=message):
        run_on(name, RING, **keywords)


def test_seeds_break_the_ties_of_a_deterministic_method_differently():
    assert len({run_on("cnm", RING, seed=seed).partition for seed in range(10)}) > 1
