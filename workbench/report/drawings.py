"""Drawing takes most of a report's time, so a figure is drawn again only if its runs have changed.

The key of a figure is a hash of all that it may show. A figure that shows no time has a key
without any, and so outlives runs that were made again and gave the same answers.
"""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from workbench.execution.environment import this_version
from workbench.methods.names import file_names
from workbench.study.runs import Instance, Record


class Drawings:
    """The figures of one report.

    Attributes:
        files: Each by its path within the folder; `keys` has what it was drawn from.
    """

    def __init__(self, earlier: Mapping[tuple[str, str], bytes] | None = None) -> None:
        """The `earlier` files are given by their path and key."""
        self._earlier = earlier or {}
        self.files: dict[str, bytes] = {}
        self.keys: dict[str, str] = {}

    def draw(
        self, paths: Sequence[str], key: str, render: Callable[[], Sequence[bytes]]
    ) -> Sequence[bytes]:
        """The files of one figure, which are rendered unless they are known."""
        contents: Sequence[bytes] = [self._earlier.get((path, key), b"") for path in paths]
        if not all(contents):
            contents = render()
        self.files.update(zip(paths, contents, strict=True))
        self.keys.update(dict.fromkeys(paths, key))
        return contents


def instance_stems(instances: Iterable[Instance]) -> list[str]:
    """What each one is called in the names of files."""
    return file_names(instance.label.replace("γ", "resolution") for instance in instances)


def figure_key(instances: Iterable[Instance], timed: bool, *more: object) -> str:
    """For what is made from the runs on these instances."""
    digests = [instance.digests if timed else instance.digests[0] for instance in instances]
    return hashlib.sha256(ascii([this_version(), digests, more]).encode()).hexdigest()


def record_key(record: Record, timed: bool, *more: object) -> str:
    """For what is made from a whole study."""
    methods = [replace(note, checksum="") for note in record.methods]
    return figure_key(record.instances, timed, methods, record.missing, *more)
