"""Links between summaries that go through junctions: LibreOffice against the engine, which uses none."""

import random
from datetime import date

import pytest

from tests.support import live
from tests.support.office import needs_libreoffice
from tests.support.outlines import outlined_table
from xlcpm import InputError
from xlcpm.commands import inputs
from xlcpm.engine.cpm import expansion
from xlcpm.hosts.files import open_book
from xlcpm.model.options import Options

SEEDS = range(24)


def tables(seed):
    """Odd seeds are dated, and every third has a deadline."""
    settings = [["Start", date(2027, 3, 3) if seed % 2 else None], ["Deadline", None if seed % 3 else 12]]
    return {"Activities": outlined_table(seed), "Settings": [["Setting", "Value"], *settings]}


def has_junctions(path):
    try:
        project = inputs.plan(open_book(path), Options())[0].project
    except InputError as error:
        assert "depends on which activity" in str(error)
        return False
    return len(expansion.expand(project).activities) > len(project.activities)


def retype(workbook):
    rng = random.Random(workbook["Activities"].max_row)
    for cell in workbook["Activities"]["B"][1:]:
        if cell.value is not None:
            cell.value = rng.choice([0, 0, 1, 2.5, 4, 7])


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("junctions")
    sources = [live.write(folder / f"{seed}.xlsx", tables(seed)) for seed in SEEDS]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(expansion, "WORTH_A_JUNCTION", 0)
        paths = [live.with_live_sheet(source) for source in sources if has_junctions(source)]
    assert len(paths) >= 6
    return paths


def test_the_saved_values_are_the_engines(written):
    for path in written:
        live.assert_agrees_with_engine(live.shown(path))


@needs_libreoffice
def test_follows_new_durations(written):
    changed = {path: live.edited(path, retype, f"{path.stem}-changed") for path in written}
    for shown in live.calculated(changed, written[0].parent).values():
        live.assert_agrees_with_engine(shown)
