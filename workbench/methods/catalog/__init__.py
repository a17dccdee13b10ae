"""Every built-in method by name. Adding one takes its file, and an entry in a module here."""

from collections.abc import Iterable

from workbench.instances.errors import InputError, unknown_name
from workbench.methods.catalog import any_objective, cuts, exact, heuristics
from workbench.methods.catalog.entry import Entry


def _named(entries: Iterable[Entry], kind: str = "pairs") -> dict[str, Entry]:
    return {entry.name: entry for entry in entries if entry.kind == kind}


HEURISTICS = _named(heuristics.HEURISTICS)
REFINEMENTS = _named(heuristics.REFINEMENTS)
EXACT = _named(exact.EXACT)
CUT_HEURISTICS = _named(cuts.HEURISTICS, "cut")
CUT_EXACT = _named(exact.EXACT, "cut")
HEURISTICS_FOR = {
    "pairs": HEURISTICS,
    "cut": CUT_HEURISTICS,
    **{kind: _named(any_objective.HEURISTICS, kind) for kind in any_objective.KINDS},
}
EXACT_FOR = {kind: _named((*exact.EXACT, *any_objective.EXACT), kind) for kind in HEURISTICS_FOR}
GENERAL = exact.GENERAL | any_objective.GENERAL
COMPARED = {**exact.COMPARED, **any_objective.COMPARED}


def find_heuristic(name: str, kind: str = "pairs") -> Entry:
    """The heuristic for this kind of objective, or an error that gives the nearest name."""
    known = HEURISTICS_FOR[kind]
    if name in REFINEMENTS:
        raise InputError(f"{name!r} is a refinement, so it follows a method, as in 'cnm+{name}'")
    if name not in known:
        _refuse_for_kind(name, kind, HEURISTICS_FOR)
        raise unknown_name("cut method" if kind == "cut" else "method", name, known)
    return known[name]


def find_exact(name: str, kind: str = "pairs") -> Entry:
    """The exact method for this kind of objective; `auto` stands for the general one."""
    known = {"auto": GENERAL[kind], **EXACT_FOR[kind]}
    if name not in known:
        _refuse_for_kind(name, kind, EXACT_FOR)
        raise unknown_name("exact cut method" if kind == "cut" else "exact method", name, known)
    return known[name]


def _refuse_for_kind(name: str, kind: str, tables: dict[str, dict[str, Entry]]) -> None:
    """A method for another kind of objective is no misspelling. Cuts have their own command."""
    if kind != "cut" and any(name in tables[other] for other in tables if other != "cut"):
        raise InputError(f"{name} does not take this objective; choose {', '.join(tables[kind])}")


def split_refinements(method: str) -> tuple[str, tuple[Entry, ...]]:
    """From `cnm+kl+exact`, the first name and the refinements. A `+` before a `:` is in a path."""
    path, colon, last = method.rpartition(":")
    first, *names = (name.strip() for name in last.split("+"))
    for name in names:
        if name not in REFINEMENTS:
            raise unknown_name("refinement", name, REFINEMENTS)
    return path + colon + first, tuple(REFINEMENTS[name] for name in names)
