"""The table of runs: one row each, as a DataFrame and as CSV."""

import json
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from workbench.instances.constraints import LIMITS
from workbench.instances.formats.spreadsheet import spreadsheet_safe
from workbench.methods.restarts import AT_BEST, RESTARTS
from workbench.study.runs import Instance, MethodNote
from workbench.study.statistics.trials import Contest

if TYPE_CHECKING:
    import pandas as pd

MODEL_FIELDS = {
    "solver": "str",
    **dict.fromkeys(["model_variables", "model_constraints", "model_nonzeros"], "Int64"),
    "root_bound": "float64",
    "bound_after_cuts": "float64",
    **dict.fromkeys(["rounds", "rows_added"], "Int64"),
    **dict.fromkeys(["round_rows", "round_bounds", "binding"], "str"),
    "search_nodes": "Int64",
    "verdict": "str",
}
"""The columns that come from a run's `details`. A list or a table among them is written as JSON."""

COLUMNS = {
    "instance": "str",
    "method": "str",
    "seed": "Int64",
    "status": "str",
    "q": "float64",
    "optimum": "float64",
    "bound": "float64",
    "gap": "float64",
    "relative_gap": "float64",
    "communities": "Int64",
    "seconds": "float64",
    "reason": "str",
    "exact": "bool",
    "resolution": "float64",
    "nodes": "int64",
    "edges": "int64",
    "best_known": "float64",
    "gap_at_least": "float64",
    "gap_at_most": "float64",
    "published": "float64",
    "conflict": "str",
    "reading": "str",
    "fingerprint": "str",
    "objective": "str",
    "value": "float64",
    "cached": "bool",
    "verified": "bool",
    "ami_optimum": "float64",
    "ami_planted": "float64",
    "generator": "str",
    "machine": "str",
    "version": "str",
    "time_limit": "float64",
    "tuning": "bool",
    "own_bound": "float64",
    **dict.fromkeys((RESTARTS, AT_BEST), "Int64"),
    "optima": "Int64",
    "optima_complete": "bool",
    **MODEL_FIELDS,
    "constraints": "str",
    **dict.fromkeys(LIMITS, "Int64"),
}

Row = dict[str, object]


def results_frame(
    instances: Sequence[Instance], methods: Sequence[MethodNote] = ()
) -> "pd.DataFrame":
    """A row for each run. `optimum` and `bound` are the instance's, whichever run gave them."""
    return runs_frame([Contest(instance) for instance in instances], methods, {})


def runs_frame(
    contests: Sequence[Contest], methods: Sequence[MethodNote], files: Mapping[str, Sequence[str]]
) -> "pd.DataFrame":
    """The same, with a column for each kind of file that a run can have."""
    import pandas as pd

    options = {note.label: _option_cells(note) for note in methods}
    rows = [row | options.get(str(row["method"]), {}) for one in contests for row in _rows(one)]
    kinds = COLUMNS | dict.fromkeys(files, "str")
    for prefix in "generator_", "option_", "counter_":
        kinds |= _prefixed(rows, prefix)
    # Column by column, so that an integer never passes through a float next to a missing value.
    cells = {key: files[key] if key in files else [row.get(key) for row in rows] for key in kinds}
    return pd.DataFrame({key: pd.Series(cells[key], dtype=kind) for key, kind in kinds.items()})


def csv_text(frame: "pd.DataFrame", verbatim: bool) -> str:
    """The frame as CSV. Unless `verbatim`, no text in it is a formula."""
    if not verbatim:
        texts = (key for key in frame if frame[key].dtype.kind == "O")
        frame = frame.assign(**{key: _without_formulas(frame[key]) for key in texts})
    return frame.to_csv(index=False, lineterminator="\r\n")  # so that a lone \r is quoted too


def _without_formulas(column: "pd.Series") -> "pd.Series":
    import pandas as pd

    # Not by `map`, which would turn whole numbers into floats next to a missing value.
    cells = [spreadsheet_safe(cell) if isinstance(cell, str) else cell for cell in column]
    return pd.Series(cells, column.index, dtype=object)


def _option_cells(note: MethodNote) -> Row:
    return {
        f"option_{key}": value if isinstance(value, Real | None) else str(value)
        for key, value in note.options.items()
    }


def _prefixed(rows: Sequence[Row], prefix: str) -> dict[str, str]:
    """A prefix keeps a name that is not ours, such as a generator's `seed`, apart from ours."""
    keys = dict.fromkeys(key for row in rows for key in row)
    return {
        key: _kind([row[key] for row in rows if row.get(key) is not None])
        for key in keys
        if key.startswith(prefix)
    }


def _kind(values: list[Any]) -> str:
    if truths := sum(isinstance(value, bool) for value in values):
        return "boolean" if truths == len(values) else "object"
    if all(isinstance(value, Integral) for value in values):
        return "Int64" if all(abs(value) < 2**63 for value in values) else "object"
    return "float64" if all(isinstance(value, Real) for value in values) else "object"


def _cell(detail: object) -> object:
    return json.dumps(detail) if isinstance(detail, list | dict) else detail


def _rows(contest: Contest) -> Iterator[Row]:
    instance, graph = contest.instance, contest.instance.graph
    shared: Row = {
        "instance": instance.name,
        "optimum": instance.optimum,
        "optima": len(instance.listing.optima) if instance.listing else None,
        "optima_complete": instance.optima_complete,
        "bound": instance.bound,
        "resolution": instance.resolution,
        "constraints": instance.constraints,
        **{key: getattr(instance.problem.constraints, key) for key in LIMITS},
        "nodes": graph.nodes,
        "edges": graph.edges,
        "best_known": instance.best.value if instance.best else None,
        "published": instance.published,
        "conflict": instance.conflicts[0] if instance.conflicts else "",
        "reading": graph.reading,
        "fingerprint": graph.fingerprint,
        "objective": instance.objective.name,
        "verified": instance.verified,
        "generator": instance.family,
        "tuning": instance.tuning,
        **{f"generator_{key}": value for key, value in instance.parameters.items()},
    }
    for run in instance.runs:
        row = shared | {
            "method": run.method,
            "seed": run.seed,
            "status": str(run.status),
            "reason": run.reason,
            "exact": run.exact,
            "cached": run.cached,
            "machine": run.machine,
            "version": run.version,
            "time_limit": run.time_limit,
            **{key: _cell(run.details.get(key)) for key in MODEL_FIELDS},
        }
        if answer := run.answer:
            row |= {"seconds": answer.seconds, "own_bound": answer.bound}
        if result := run.result:
            least, most = instance.gap_range(result.value)
            row |= {
                "q": result.q,
                "value": result.value,
                "gap": instance.gap(result.value),
                "relative_gap": instance.relative_gap(result.value),
                "communities": result.partition.count,
                "gap_at_least": least,
                "gap_at_most": most,
                "ami_optimum": contest.optima.ami(result.partition),
                "ami_planted": contest.planted.ami(result.partition),
                **{
                    key if key in (RESTARTS, AT_BEST) and run.restarted else f"counter_{key}": value
                    for key, value in result.counters.items()
                },
            }
        yield row
