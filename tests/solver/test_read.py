import pytest

from tests.data import ANSWERS, case_id, load, needs_data
from tests.oracle import optimum
from tests.small_cases import SMALL_CASES

# Edges × sources up to which the linear program takes a fraction of a second.
QUICK_LP = 3_000


@needs_data
@pytest.mark.parametrize("case", ANSWERS, ids=case_id)
def test_published_file_has_its_edges_and_its_optimum(case):
    problem, objective = load(case)
    assert len(problem.edges) == case["edges"]
    if len(problem.edges) * len(set(problem.pairs[:, 0])) <= QUICK_LP:
        assert optimum(problem, objective) == pytest.approx(case["optimum"], rel=1e-6)


@pytest.mark.parametrize("case", SMALL_CASES, ids=lambda case: case.name)
def test_small_case_is_built_with_its_optimum(case):
    assert optimum(case.problem) == pytest.approx(case.optimum)
