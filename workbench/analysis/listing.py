"""The answers of a search that may have too many, handed out as they are found."""

import logging
from collections.abc import Callable, Iterator
from typing import TypeVar

from workbench.instances.errors import check_whole
from workbench.instances.runtime.clock import Deadline, check_time_limit, interrupted
from workbench.instances.spelling import spelled

log = logging.getLogger("workbench")

Item = TypeVar("Item")
Search = Callable[[Deadline], Iterator[Item]]


class Listing(Iterator[Item]):
    """An iterator that stops at a limit, and then warns. Its clock starts with the first item.

    Attributes:
        complete: Whether it has given every answer there is.
        stopped_by: `limit`, `time_limit` or `interrupted`, once one of them has cut it short.
    """

    def __init__(
        self, search: Search[Item], limit: int | None, time_limit: float | None, narrower: str
    ) -> None:
        """`narrower` says how to ask for fewer answers."""
        if limit is not None:
            check_whole("the limit", limit, 1)
        check_time_limit(time_limit)
        self.complete = False
        self.stopped_by: str | None = None
        self._narrower, self._items = narrower, self._within(search, limit, time_limit)

    def __next__(self) -> Item:
        return next(self._items)

    def _within(
        self, search: Search[Item], limit: int | None, time_limit: float | None
    ) -> Iterator[Item]:
        deadline = Deadline(time_limit)
        for given, item in enumerate(search(deadline)):
            if given == limit:
                self._stop("limit", f"at the limit of {given:,}: raise {spelled(limit=...)}")
                return
            yield item
        if not deadline.cut_short:
            self.complete = True
        elif interrupted():
            self.stopped_by = "interrupted"
        else:
            self._stop("time_limit", f"after {time_limit:g} s: raise {spelled(time_limit=...)}")

    def _stop(self, cause: str, advice: str) -> None:
        self.stopped_by = cause
        log.warning("the list is incomplete. It stopped %s, or %s", advice, self._narrower)
