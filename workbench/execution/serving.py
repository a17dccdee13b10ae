"""The worker's side: read a call from standard input, make it, and write the reply."""

import ctypes
import faulthandler
import logging
import os
import pickle
import signal
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path

from workbench.execution import watch
from workbench.execution.environment import this_environment
from workbench.instances.runtime.calls import describe_error
from workbench.instances.runtime.clock import (
    forget_interrupt,
    graceful_interrupt,
    sigterm_as_interrupt,
)
from workbench.instances.runtime.compiling import observing_compiler


def serve() -> None:
    """Answer calls until standard input ends."""
    # The pipes move aside, so that nothing a method reads or prints can touch them.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sending, process = threading.Lock(), os.getpid()

    def send(kind: str, content: object) -> None:
        if os.getpid() != process:  # a method forked, and the copy ran on into our code
            os._exit(0)
        message = pickle.dumps((kind, content))
        with sending:
            replies.write(message)
            replies.flush()

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send("note", (record.levelno, record.getMessage()))

    log = logging.getLogger("workbench")
    log.handlers, log.propagate = [Notes()], False
    log.setLevel(logging.INFO)
    watch.report_to(send)
    _prepare_for_the_worst()
    send("environment", this_environment())

    subject = None
    # A scheduler signals every process of a job, and the study passes its own signal on as well.
    with (
        sigterm_as_interrupt(),
        graceful_interrupt(second_raises=False),
        observing_compiler(lambda kernel: send("compiling", kernel)),
        suppress(EOFError),
    ):
        while True:
            new_subject, call = pickle.load(requests)
            forget_interrupt()  # a study that is stopping says so again
            try:
                subject = subject if new_subject is None else pickle.loads(new_subject)
                function, arguments = pickle.loads(call)
                value = function(subject, *arguments)
                _flush()
                send("value", value)
            except KeyboardInterrupt:
                send("interrupted", None)
            except Exception as error:
                traceback.print_exc()
                send("error", describe_error(error))


def _prepare_for_the_worst() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # it may be inherited as ignored
    faulthandler.enable()
    if hasattr(signal, "SIGUSR1"):
        faulthandler.register(signal.SIGUSR1)  # to show where a run hung
    with suppress(OSError):  # Linux, when out of memory, should kill a worker and not the study
        Path("/proc/self/oom_score_adj").write_text("1000")


def _flush() -> None:
    """What compiled code printed belongs to this call, not to the one that fills the buffer."""
    with suppress(OSError, ValueError, AttributeError):
        sys.stdout.flush()
    if _C_LIBRARY is not None:
        _C_LIBRARY.fflush(None)


_C_LIBRARY = ctypes.CDLL(None) if os.name == "posix" else None
