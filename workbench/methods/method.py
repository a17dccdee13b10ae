"""From what a user calls a method to something that a worker can run and a store can key on."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from workbench.instances.constraints import Constraints
from workbench.instances.errors import InputError
from workbench.instances.objectives.catalog import MODULARITY
from workbench.instances.objectives.objective import Objective
from workbench.instances.problem import Problem
from workbench.methods.catalog import Entry, find_exact, find_heuristic, split_refinements
from workbench.methods.exact.solving import check_taken, variant_of
from workbench.methods.names import without_folders
from workbench.methods.options import checked_options
from workbench.methods.rivals.rival import Rival, find_rival
from workbench.methods.user.functions import Addressed, Given, UserFunction
from workbench.methods.user.programs import Program
from workbench.options import names_of, picked
from workbench.options.solving import ConstraintOptions, ExactOptions, SolveOptions

COMMAND = "command:"
SOLVER_OPTIONS = ("solver", "solver_options", "warm_start", "root_only")
"""Among the options of a user's model these are ours, and do not reach the user's function."""
TIMES = ("time_limit", "equal_time")
"""A study may list several of either, and each heuristic then runs under each."""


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

    @property
    def family(self) -> str:
        """Its `base` without any time."""
        return re.split(rf"\[(?:{'|'.join(TIMES)})=", self.base or self.label)[0]

    def narrowed(self, problem: Problem) -> Problem:
        """The problem with any constraints that a study has given to this method alone."""
        ours = self.kind == "exact" and not self.checksum
        return with_constraints(problem, self.options) if ours else problem


@dataclass(frozen=True)
class Method:
    """A method whose names and options have been checked as far as can be without running it.

    Attributes:
        label: Its name in the reports.
        name: The registered name, `file.py:function` or the command, without refinements.
        entry: That of a built-in method. Any other has `code`: the user's function or program.
        base: Its label without its options, if it is one of a grid.
        time_limit: Its own, in a study that has several.
        equal_time: The seconds for which it is restarted, in place of any time limit.
        depends: The absolute paths or patterns of the files whose change makes its runs stale.
        study_file: The one that lists it, if any.
    """

    label: str
    name: str
    options: Mapping[str, object] = field(default_factory=dict)
    refinements: tuple[Entry, ...] = ()
    code: Addressed | Given | Program | None = None
    exact: bool = False
    base: str = ""
    time_limit: float | None = None
    equal_time: float | None = None
    entry: Entry | None = None
    depends: tuple[str, ...] | None = None
    study_file: Path | None = None

    def under(self, limit: str, seconds: float) -> "Method":
        """With one of a study's values of `time_limit` or `equal_time`, which its label shows."""

        def shown(label: str) -> str:
            start = f"{label[:-1]}," if label.endswith("]") else f"{label}["
            return f"{start}{limit}={seconds:g}]"

        base = shown(self.base or self.label)
        changes: dict[str, Any] = {"label": shown(self.label), "base": base, limit: seconds}
        return replace(self, **changes)

    @property
    def portable(self) -> bool:
        """Whether it can be sent to a worker."""
        return not isinstance(self.code, Given) or self.code.pickled is not None

    @property
    def own_options(self) -> dict[str, object]:
        """Those that go to its function, and not to `solve` or to the problem."""
        if not self.exact:
            return dict(self.options)
        ours = SOLVER_OPTIONS if self.code else names_of(ExactOptions, ConstraintOptions)
        return {key: value for key, value in self.options.items() if key not in ours}

    def solve_options(self, **run: Any) -> SolveOptions:
        """What an exact method's options come to, with those of one run."""
        assert not isinstance(self.code, Program)
        own, model = self.own_options, self.code.load() if self.code else self.name
        ours = {key: value for key, value in self.options.items() if key not in own}
        return picked(SolveOptions, {**ours, **run, "model": model, "options": own})

    @property
    def identity(self) -> list[object]:
        """All that decides its answer. The label does not, nor where the user's file lies."""
        name = self.code.name if isinstance(self.code, Addressed) else self.name
        steps = [step.name for step in self.refinements]
        limit = [] if self.time_limit is None else [float(self.time_limit)]
        equal = [] if self.equal_time is None else ["equal_time", float(self.equal_time)]
        checksum = self.code and self.code.checksum
        return [self.exact, name, steps, dict(self.options), checksum, *limit, *equal]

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
        limit = {key: own for key in TIMES if (own := getattr(self, key)) is not None}
        address, options = without_folders([address, {**self.options, **limit}])
        note = MethodNote(self.label, kind, address, options, checksum, base)
        if isinstance(self.code, Rival):
            return replace(note, version=self.code.version, citations=self.code.citations)
        return note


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
    if isinstance(method, Method):
        return method
    given = dict(options or {})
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
    if refinements and objective.kind != "pairs":
        raise InputError(
            f"{method}: refinements raise Q or another sum over pairs, so they cannot be used with "
            f"{objective.name}"
        )
    if refinements and str(given.get("cohesion")).lower() != "none":
        raise InputError(f"{method}: a refinement would not keep the communities cohesive")
    if rival := find_rival(name, objective):
        return Method(method, name, given, refinements, rival)
    if names_users_method(name):
        return Method(method, name, given, refinements, Addressed.at(name, folder))
    entry = find_heuristic(name, objective.kind)
    return Method(method, name, _checked(entry, given), refinements, entry=entry)


def resolve_exact(
    model: str | UserFunction | Method,
    options: Mapping[str, object] | None = None,
    *,
    objective: Objective = MODULARITY,
    folder: Path = Path(),
) -> Method:
    """From the name of an exact method, `file.py:function`, `module:function` or a function.

    Args:
        options: The model's own, and those of `solve` that it takes.
    """
    if isinstance(model, Method):
        return model
    given = dict(options or {})
    if is_users_model(model):
        if objective.kind == "cut":
            raise InputError(f"your own model cannot be used with {objective.name}")
        method = replace(resolve_method(model, given, folder=folder), exact=True)
        if method.refinements or isinstance(method.code, Program):
            raise InputError(f"{model}: name a model as file.py:function, with no refinement")
    else:
        entry = find_exact(str(model), objective.kind)
        method = Method(entry.name, entry.name, given, exact=True, entry=entry)
        constraints = names_of(ConstraintOptions).intersection(given)
        check_taken(entry, [*constraints, *method.solve_options().given()])
        variant_of(entry, method.own_options)
    if ours := {key: given[key] for key in SOLVER_OPTIONS if key in given}:
        from workbench.methods.exact.formulations import solver_of

        solver_of(picked(SolveOptions, ours))
    return method


def model_named(model: str | UserFunction) -> str | UserFunction:
    """The user's function itself, or the name of one of our exact methods as it is."""
    if callable(model) or not is_users_model(model):
        return model
    return resolve_exact(model).solve_options().model


def with_constraints(problem: Problem, options: Mapping[str, object]) -> Problem:
    """The problem with the constraints that are among these options."""
    graph, asked = problem.graph, vars(picked(ConstraintOptions, options))
    if not (added := Constraints.of(graph, **asked)):
        return problem
    for key in set(added.given()).intersection(problem.constraints.given()):
        raise InputError(f"{key} is given both to the study and to one of its methods")
    if problem.objective.kind == "cut":
        raise InputError(f"{problem.objective.name} takes no constraints besides its parts")
    changes = {key: getattr(added, key) for key in added.given()}
    return replace(problem, constraints=replace(problem.constraints, **changes))


def is_users_model(model: object) -> bool:
    """Whether it is meant as a function, and not as one of our exact methods."""
    return callable(model) or (isinstance(model, str) and names_users_method(model))


def names_users_method(method: str) -> bool:
    """Whether a method's name is meant as a function or a command."""
    return ":" in method or method.endswith(".py")


def _checked(entry: Entry, options: Mapping[str, object]) -> dict[str, object]:
    checked = checked_options(entry.name, entry.function(), options) if options else {}
    for key, value in checked.items() if entry.kind == "cut" else ():
        if isinstance(value, int) and not 1 <= value <= 10**9:  # every whole number is a count
            raise InputError(f"{entry.name} option {key} must be from 1 to 1e9, not {value}")
    return checked
