"""Runs that have an answer but no steps to watch: a baseline's, and that of disconnected demands."""

import time

from solver._options import BASELINES, Run
from solver._result import Result, make_result

from ._jobs import Job


def answer_without_steps(run: Run, job: Job | None) -> Result | None:
    """None if `run` has steps."""
    if run._network.disconnected:
        return make_result(run, None, stop="disconnected", steps=0, solves=0, seconds=0)
    if run.method not in BASELINES:
        return None
    from solver._baselines import run_baseline

    began = time.perf_counter()
    certificate, stop, steps = run_baseline(run, cancelled=job.cancelled if job else None)
    return make_result(
        run, certificate, stop=stop, steps=steps, solves=0, seconds=time.perf_counter() - began
    )
