"""Drawing takes most of a report's time, so a figure is drawn again only if its runs have changed.

The key of a figure is a hash of all that it may show. A figure that shows no time has a key
without any, and so outlives runs that were made again and gave the same answers.
"""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from workbench.methods.names import file_names
from workbench.report.provenance import reporter
from workbench.study.runs import Instance, Record, Run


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


def record_key(record: Record, timed: bool, *more: object) -> str:
    """For what is made from a whole study."""
    instances = [instance_key(instance, timed) for instance in record.instances]
    methods = [replace(note, checksum="") for note in record.methods]
    return _hash(instances, methods, record.missing, *more)


def instance_key(instance: Instance, timed: bool, *more: object) -> str:
    """For what is made from the runs on one instance."""
    graph = instance.graph
    about = graph.title, graph.reading, graph.names, graph.attributes, instance.problem.fingerprint
    roles = (
        instance.published,
        instance.family,
        instance.parameters,
        instance.truth,
        instance.tuning,
    )
    runs = [_described(run, timed) for run in instance.runs]
    return _hash(reporter(), instance.name, about, roles, runs, *more)


def _described(run: Run, timed: bool) -> list[object]:
    parts: list[object] = [replace(run, result=None)]
    if result := run.result:
        tree = result.dendrogram
        arrays = [one.labels for one in (result.partition, *result.optima)]
        arrays += [tree.leaves, tree.merges] if tree else []
        content = b"".join([*(array.tobytes() for array in arrays), result.certificate or b""])
        parts += [result.value, result.bound, result.cap, hashlib.sha256(content).digest()]
        parts += [result.seconds, result.steps, result.counters] if timed else []
    return parts


def _hash(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()
