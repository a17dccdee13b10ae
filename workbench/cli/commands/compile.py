"""`compile`: every kernel, ahead of its first use."""

from typing import Annotated

from typer import Option

from workbench.cli.console import print_fields, progress, stoppable
from workbench.instances.errors import InputError
from workbench.instances.runtime.clock import interrupted

MOST_JOBS = 4
"""Each takes up to 1 GB, and more would wait for the longest step."""


def compile(
    jobs: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Use N processes; by default one for each core, up to 4."),
    ] = None,
) -> None:
    """Compile all inner loops ahead of use, as for a cluster or a container image.

    The machine code is for this kind of processor, and goes to the folder NUMBA_CACHE_DIR if that
    is set.

    Example:
      workbench compile
    """
    from workbench.cli.compile_steps import STEPS, compile_step
    from workbench.execution.environment import usable_cores
    from workbench.execution.pools import open_pool
    from workbench.instances.runtime.calls import Call
    from workbench.instances.runtime.kernel_cache import processor_name, writable_place

    place = writable_place()
    with (
        stoppable(),
        progress("compiling") as show,
        open_pool(jobs or min(usable_cores(), MOST_JOBS), threads=1) as pool,
    ):
        calls = [Call(compile_step, name) for name in STEPS]
        for done, (call, reply) in enumerate(pool.replies(calls), 1):
            if reply.fault is not None and not interrupted():
                raise InputError(f"could not compile {call.subject}: {reply.reason}")
            show(f"{done} of {len(calls)} compiled: {call.subject}")
    print_fields({"compiled_for": processor_name(), "kept_in": place})
