"""A rival as the code of a method: finding it by name, and loading its library."""

import importlib
from dataclasses import dataclass
from functools import partial
from importlib import metadata

from workbench.execution.watch import watched
from workbench.instances.errors import InputError
from workbench.instances.objectives.objective import Objective
from workbench.methods.rivals.table import RIVALS
from workbench.methods.user.functions import IMPORT_SECONDS, Addressed, UserFunction, user_code
from workbench.methods.user.sources import checksum_of


@dataclass(frozen=True, kw_only=True)
class Rival(Addressed):
    """A method's `code`. It is run, timed and killed like a user's function.

    Attributes:
        version: That of each package that it needs. The checksum covers them.
    """

    objective: str
    version: str
    citations: tuple[str, ...]

    def load(self) -> UserFunction:
        """Import its library."""
        entry = RIVALS[self.name]
        with watched(IMPORT_SECONDS, foreign=True), user_code(self.name):
            function = getattr(importlib.import_module(self.place), entry.function)
        return partial(function, self.objective) if entry.told else function


def find_rival(name: str, objective: Objective) -> Rival | None:
    """None if no rival has that name. One that is missing or does not suit is an InputError."""
    if (entry := RIVALS.get(name)) is None:
        return None
    if objective.name not in entry.objectives:
        raise InputError(
            f"{name} works only with {', '.join(entry.objectives)}; not with {objective.name}"
        )
    module, packages, citation = entry.library
    try:
        version = ", ".join(f"{package} {metadata.version(package)}" for package in packages)
    except metadata.PackageNotFoundError as error:
        raise InputError(f"{name} is not installed; run: pip install {packages[0]}") from error
    return Rival(
        f"{__package__}.{module}",
        name,
        checksum_of({"version": version.encode()}),
        objective=objective.name,
        version=version,
        citations=tuple(dict.fromkeys([entry.citation, citation])),
    )
