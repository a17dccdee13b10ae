"""Figures from Cafieri, Hansen and Liberti (2011) to five digits, and Newman (2006) to three."""

import pytest

from workbench.instances.load import load

from oracles import needs_networks
from running import run_on


@pytest.mark.parametrize(
    ("method", "network", "published"),
    [
        ("chl", "karate", "0.41880"),
        ("cnm", "karate", "0.38067"),
        ("cnm", "lesmis", "0.50060"),
        ("spectral", "karate", "0.393"),
        ("spectral-kl", "karate", "0.419"),
        ("girvan-newman", "karate", "0.401"),
        pytest.param("chl", "dolphins", "0.52646", marks=needs_networks),
        pytest.param("cnm", "polbooks", "0.50197", marks=needs_networks),
        pytest.param("cnm", "jazz", "0.439", marks=needs_networks),
        pytest.param("spectral-kl", "jazz", "0.442", marks=needs_networks),
        pytest.param("spectral-kl", "email", "0.572", marks=needs_networks),
        pytest.param("girvan-newman", "jazz", "0.405", marks=needs_networks),
    ],
)
def test_the_published_q_is_reproduced(method, network, published):
    q = run_on(method, load(network)).q
    assert f"{q:.{len(published) - 2}f}" == published
