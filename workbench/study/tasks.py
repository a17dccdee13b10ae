"""The calls that a study has a worker make."""

import re
import sys
import traceback
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any

from workbench.execution.watch import TimeLimitError, note_progress
from workbench.instances.errors import InputError, TooLargeError
from workbench.instances.problem import Problem
from workbench.instances.runtime.calls import Reply, describe_error
from workbench.instances.runtime.threads import limit_threads
from workbench.instances.runtime.trace import Progress, listening
from workbench.instances.status import Status
from workbench.methods.in_worker import last_recorded
from workbench.methods.method import Method
from workbench.methods.result import Result
from workbench.methods.runner import run_method
from workbench.methods.user.calling import check_options
from workbench.methods.user.functions import home_of
from workbench.methods.user.inputs import InputRecorder, providers
from workbench.methods.user.programs import Program
from workbench.methods.user.scopes import reporting_to
from workbench.models.prover.checkpoints.checkpoint import Checkpoint
from workbench.study.storage.rows import Row


def make_run(
    problem: Problem,
    method: Method,
    seed: int | None,
    time_limit: float | None,
    threads: int | None,
    checkpoint: Checkpoint | None = None,
    tell: Callable[[Progress], None] = note_progress,
) -> Row:
    """The run's row, whatever the method raises."""
    try:
        # Threads change a heuristic's rounding and so its ties, which must not depend on `--jobs`.
        built_in_heuristic = method.code is None and not method.exact
        threads = threads or (1 if built_in_heuristic else None)
        with limit_threads(threads), listening(tell):
            result = run_method(
                method, problem, seed=seed, time_limit=time_limit, checkpoint=checkpoint
            )
        return Row.of(result)._replace(verified=_verified(result))
    except TimeLimitError as error:
        return Row(Status.TIME_LIMIT, str(error))
    except TooLargeError as error:
        return Row(Status.SKIPPED, str(error))
    except InputError as error:
        raised = error.__cause__
        ours = raised is None or isinstance(raised, InputError)
        return Row(Status.FAILED, str(error), "" if ours else _traceback(raised))
    except Exception as error:
        return Row(Status.FAILED, describe_error(error), _traceback(error))


def make_recorded_run(problem: Problem, method: Method, *arguments: Any) -> Row:
    """A run of the user's method, with its inputs. The study hears of both as they come."""
    so_far: dict[str, object] = {}

    def tell(**news: object) -> None:
        so_far.update(news)
        note_progress(so_far)

    recorder = InputRecorder(method, lambda inputs: tell(inputs=inputs))
    run = partial(make_run, tell=lambda progress: tell(progress=progress))
    with reporting_to(recorder.hear):
        row = run(problem, method, *arguments)
    return row._replace(inputs=recorder.text(finished=True))


def row_of(reply: Reply, problem: Problem) -> Row:
    """The reply to `make_run`. A run that was killed keeps the last partition that it recorded."""
    if reply.fault is None:
        return reply.value
    so_far: Any = reply.doing if isinstance(reply.doing, dict) else {"progress": reply.doing}
    last, inputs = so_far.get("progress"), so_far.get("inputs")
    if (result := last_recorded("", problem, reply, last)) is None:
        return Row(reply.fault, reply.reason, inputs=inputs)
    return Row.of(result)._replace(
        reason=f"{reply.reason}; the result is the last partition that it recorded", inputs=inputs
    )


def probe(_: None, method: Method) -> str | dict[str, str]:
    """Why the user's function cannot be run, or else the versions of what its module imports."""
    assert method.code is not None and not isinstance(method.code, Program)
    try:
        function = method.code.load()
        check_options(function, method.own_options)
    except InputError as error:
        return str(error)
    inner = getattr(function, "func", function)
    used = [inner, *getattr(inner, "__globals__", {}).values()]
    homes = {home_of(thing).partition(".")[0] for thing in used} - sys.stdlib_module_names
    return {name: version(name) for home in sorted(homes) for name in providers().get(home, ())}


def _verified(result: Result) -> bool:
    """Whether the checker accepts the result's certificate as a proof of the optimum."""
    if result.certificate is None:
        return False
    from workbench.models.checker.verifying import verify_certificate

    verdict = verify_certificate(result.problem, result.certificate)
    if not verdict.valid:
        raise RuntimeError(f"the checker rejects the certificate: {verdict.statement}")
    return verdict.optimal


def _traceback(error: BaseException | None) -> str:
    """From the first frame that is not the harness's, and without folders: reports get shared."""
    assert error is not None
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__name__", "").startswith(
        ("workbench.study", "workbench.methods")
    ):
        frames = frames.tb_next
    text = "".join(traceback.format_exception(type(error), error, frames))
    return re.sub(r'(?<=  File ").*[/\\](?=[^/\\]*", line)', "", text)[-4_000:]
