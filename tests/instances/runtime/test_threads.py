import threading

from threadpoolctl import ThreadpoolController

from workbench.instances.runtime.threads import (
    THREADS_PAY_FROM,
    limit_threads,
    side_by_side,
    thread_limit,
    threads_for,
)


def counts():
    return [
        library["num_threads"] for library in ThreadpoolController().select(user_api="blas").info()
    ]


def test_at_most_one_blas_has_threads_and_only_for_large_matrices():
    with limit_threads(2):
        allowed = counts()
        assert thread_limit() == 2
        with threads_for(THREADS_PAY_FROM - 1):
            assert set(counts()) == {1}
        with threads_for(THREADS_PAY_FROM):
            assert sorted(counts()) == [1] * (len(allowed) - 1) + [max(allowed)]
        assert counts() == allowed


def test_limits_that_overlap_as_in_two_threads_leave_nothing_behind():
    with limit_threads(2):
        allowed = counts()
        first, second, none = threads_for(1), limit_threads(1), limit_threads(None)
        for block in (first, none, second):
            block.__enter__()
        first.__exit__(None, None, None)
        assert set(counts()) == {1}
        for block in (second, none):
            block.__exit__(None, None, None)
        assert counts() == allowed


def test_calls_run_side_by_side_only_if_threads_are_asked_for():
    assert side_by_side(*[threading.get_ident] * 2) == [threading.get_ident()] * 2
    meeting = threading.Barrier(2, timeout=60)
    with limit_threads(2):
        assert side_by_side(*(lambda k=k: (meeting.wait(), k)[1] for k in range(4))) == [0, 1, 2, 3]
