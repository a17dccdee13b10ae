"""What a search needs of the processes that work for it. `workbench/execution` provides them."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol


class Workers(Protocol):
    """Makes calls elsewhere, beginning them in about the order of their submission."""

    @property
    def count(self) -> int:
        """How many calls can be under way at once, counting this process if it works `here`."""

    @property
    def here(self) -> bool:
        """Whether this process should take a share, by cancelling calls and making them itself."""

    def submit(
        self, function: Callable[[Any, bytes], bytes], subject: object, argument: bytes
    ) -> Future[bytes | None]:
        """`function(subject, argument)`, or None if the call was lost or failed.

        A subject is pickled once, and is sent to a worker only if that does not hold it already.
        """
