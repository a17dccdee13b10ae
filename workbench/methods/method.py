"""From what a user calls a method to something that a worker can run and a store can key on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from workbench.instances.errors import InputError, unknown_name
from workbench.instances.objectives.objective import Objective
from workbench.methods import cuts as cutting
from workbench.methods.catalog import CUT_HEURISTICS, Entry, find_heuristic, split_refinements
from workbench.methods.options import checked_options
from workbench.methods.rivals.rival import Rival, find_rival
from workbench.methods.user.calling import takes_keyword
from workbench.methods.user.functions import Addressed, Given, UserFunction
from workbench.methods.user.programs import Program

COMMAND = "command:"
MODULARITY = Objective()
STORED_AS = {"certificate": "certify", "max_optima": "most_optima"}
"""What stores call two options of the exact methods. The names are hashed into the runs' keys."""


@dataclass(frozen=True)
class MethodNote:
    """What a method's label stands for.

    Attributes:
        kind: `exact`, `built-in`, `function`, `command`, or `given` for a partition made elsewhere.
        address: Its name with any refinements, `file.py:function`, or the command's template.
        checksum: SHA-256 of the user's source files or program; empty for our own methods.
        base: The label without its options. Methods that share it differ only in those.
        version: For a method of another library, that library and its version.
        citations: For such a method, its keys in `report/references.bib`.
    """

    label: str
    kind: str
    address: str
    options: Mapping[str, object] = field(default_factory=dict)
    checksum: str = ""
    base: str = ""
    version: str = ""
    citations: Sequence[str] = ()


@dataclass(frozen=True)
class Method:
    """A method whose names and options have been checked as far as can be without running it.

    Attributes:
        label: Its name in the reports.
        name: The registered name, `file.py:function` or the command, without refinements.
        code: The user's function or program; None for our own methods.
        base: Its label without its options, if it is one of a grid.
        time_limit: Its own, in a study that has several.
    """

    label: str
    name: str
    options: Mapping[str, object] = field(default_factory=dict)
    refinements: tuple[Entry, ...] = ()
    code: Addressed | Given | Program | None = None
    exact: bool = False
    base: str = ""
    time_limit: float | None = None

    def under(self, seconds: float) -> "Method":
        """The method under one of a study's time limits, which its label then shows."""

        def shown(label: str) -> str:
            start = f"{label[:-1]}," if label.endswith("]") else f"{label}["
            return f"{start}time_limit={seconds:g}]"

        base = shown(self.base or self.label)
        return replace(self, label=shown(self.label), base=base, time_limit=seconds)

    @property
    def portable(self) -> bool:
        """Whether it can be sent to a worker."""
        return not isinstance(self.code, Given) or self.code.pickled is not None

    def declares(self, keyword: str) -> bool:
        """Whether it takes this option. A function with `**options` takes any."""
        if self.code is None:
            return keyword in find_heuristic(self.name).options
        if isinstance(self.code, Program):
            return keyword in self.code.placeholders
        return takes_keyword(self.code.load(), keyword)

    @property
    def identity(self) -> list[object]:
        """All that decides its answer. The label does not, nor where the user's file lies."""
        name = self.code.name if isinstance(self.code, Addressed) else self.name
        steps = [step.name for step in self.refinements]
        limit = [] if self.time_limit is None else [float(self.time_limit)]
        checksum = self.code and self.code.checksum
        return [self.exact, name, steps, self._stored_options, checksum, *limit]

    @property
    def note(self) -> MethodNote:
        """What the reports say of it."""
        if self.exact:
            kind = "exact"
        elif self.code is None:
            kind = "built-in"
        else:
            kind = "command" if isinstance(self.code, Program) else "function"
        address = "+".join([self.name, *(step.name for step in self.refinements)])
        checksum = self.code.checksum if self.code else ""
        base = self.base or self.label
        limit = {} if self.time_limit is None else {"time_limit": self.time_limit}
        note = MethodNote(self.label, kind, address, self._stored_options | limit, checksum, base)
        if isinstance(self.code, Rival):
            return replace(note, version=self.code.version, citations=self.code.citations)
        return note

    @property
    def _stored_options(self) -> dict[str, object]:
        names = STORED_AS if self.exact and self.code is None else {}
        return {names.get(key, key): value for key, value in self.options.items()}


def resolve_method(
    method: "str | UserFunction | Method",
    options: Mapping[str, object] | None = None,
    *,
    objective: Objective = MODULARITY,
    folder: Path = Path(),
    layout: str | None = None,
) -> Method:
    """From a name, `file.py:function`, `module:function`, `command:TEMPLATE` or a function.

    Args:
        folder: Where relative paths start.
        layout: That of a command's answer, if it is not to be guessed.
    """
    given = dict(options or {})
    if isinstance(method, Method):
        if given and method.code is None:
            given = _checked(method.name, given, objective)
        return replace(method, options={**method.options, **given}) if given else method
    if callable(method):
        code = Given.of(method)
        return Method(code.name, code.name, given, code=code)
    if not isinstance(method, str):
        raise InputError(f"a method is a name or a function, not {method!r}")
    if method.startswith(COMMAND):
        template = method.removeprefix(COMMAND)
        program = Program.of(template, folder, given, layout)
        return Method(Path(program.words[0]).name, template, given, code=program)
    name, refinements = split_refinements(method)
    if refinements and objective.is_cut:
        raise InputError(
            f"{method}: refinements raise Q, so they cannot be used with {objective.name}"
        )
    if rival := find_rival(name, objective):
        return Method(method, name, given, refinements, rival)
    if names_users_method(name):
        return Method(method, name, given, refinements, Addressed.at(name, folder))
    return Method(method, name, _checked(name, given, objective), refinements)


def names_users_method(method: str) -> bool:
    """Whether a method's name is meant as a function or a command."""
    return ":" in method or method.endswith(".py")


def _checked(name: str, options: dict[str, object], objective: Objective) -> dict[str, object]:
    if not objective.is_cut:
        heuristic = find_heuristic(name)
        return checked_options(name, heuristic.function(), options) if options else {}
    if name not in CUT_HEURISTICS:
        raise unknown_name("cut method", name, CUT_HEURISTICS)
    return cutting.checked_cut_options(name, options)
