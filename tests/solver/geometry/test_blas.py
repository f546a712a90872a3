from threadpoolctl import threadpool_info, threadpool_limits

from isodyne.geometry.blas import one_blas_thread


def test_solves_that_overlap_give_the_threads_back():
    def threads():
        return [each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"]

    with threadpool_limits(2, "blas"):
        before, first, second = threads(), one_blas_thread(), one_blas_thread()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert sum(threads()) < sum(before) or max(before, default=1) == 1
        second.__exit__(None, None, None)
        assert threads() == before
