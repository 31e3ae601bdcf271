"""The triangular matrix, against the paper's figures and against its own rules."""

import csv

import pytest

import xlcpm
from tests.support.data import CASES
from tests.support.projects import project, random_project
from xlcpm.analysis.matrix import build_matrix
from xlcpm.analysis.printed import as_printed, slips
from xlcpm.common.errors import InputError, NoAnswerError
from xlcpm.engine import schedule
from xlcpm.model import Link


def matrix_of(plan, limit=500):
    return build_matrix(schedule(plan), limit)


def wrong(text):
    matrix = matrix_of(project(text))
    return {slip.address: (slip.printed, slip.right) for slip in slips(matrix, as_printed(matrix))}


@pytest.fixture(scope="module")
def building():
    return matrix_of(xlcpm.read(CASES / "building.csv"))


@pytest.fixture(scope="module")
def scheme_5():
    with (CASES / "building-working.csv").open() as file:
        return [list(map(int, row)) for row in csv.reader(file)]


def test_the_working_view_is_the_papers_scheme_5(building, scheme_5):
    assert building.working() == scheme_5


def test_the_macro_is_right_on_its_own_example_but_never_reaches_two_rows(building, scheme_5):
    printed = as_printed(building)
    assert printed[2:] == scheme_5[2:]
    assert printed[0][:4] == [None, None, 1, None]
    assert slips(building, printed) == []


def test_the_macro_lets_unlinked_cells_push_es():
    found = wrong("A 10, B 2, C 1 A B")
    assert (found["C3"], found["E5"]) == ((10, 0), (13, 11))


def test_the_macro_skips_small_values_on_the_way_back():
    assert wrong("A 1, B 3 A, C 2 B") == {"D3": (6, 1)}


def test_the_macro_leaves_the_first_activity_without_its_ls():
    assert wrong("A 2, B 9")["C2"] == (None, 7)


def test_the_users_order_is_kept_wherever_predecessors_allow():
    assert matrix_of(project("Z 1, C 1 B, Y 1, B 3 A, A 2")).labels == ["Start", *"ZYABC", "Finish"]


@pytest.mark.parametrize("calendars", [False, True])
def test_es_is_the_largest_linked_cell_and_ls_the_smallest_with_any_links(calendars):
    for seed in range(300):
        result = schedule(random_project(seed, calendars))
        matrix = build_matrix(result, 500)
        cells, marks, size = matrix.working(), matrix.marks(), matrix.size
        for k, label in enumerate(matrix.labels[1:-1], 1):
            assert cells[k][k : k + 2] == [
                result.working_days(result[label].es),
                result.working_days(result[label].ls),
            ]
        for k in range(1, size):
            assert cells[k][k] == max(cells[k][c] for c in range(k) if marks[k][c]), f"seed {seed}"
        for k in range(size - 1):
            assert cells[k][k + 1] == min(cells[k][c] for c in range(k + 2, size + 1) if marks[k][c])


def test_start_and_finish_are_marked_where_they_set_a_time():
    matrix = matrix_of(project("A 9, B 2", Link("A", "B", "SS", -1)))
    assert sorted(matrix.links) == [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)]


def test_refusals():
    with pytest.raises(NoAnswerError, match="A and B"):
        matrix_of(project("A 1, B 1", Link("A", "B", max_lag=1)))
    with pytest.raises(InputError, match="--matrix-limit"):
        matrix_of(project("A 1, B 1"), limit=1)
    with pytest.raises(InputError, match="--as-printed"):
        as_printed(matrix_of(project("A 1, B 1", Link("A", "B", "SS"))))
