"""Small plans for the Gantt chart, and ways to read what its sheet shows."""

from tests.support.projects import march
from xlcpm.common.cells import Cell
from xlcpm.common.shapes import Cluster, Line
from xlcpm.engine import schedule
from xlcpm.model import Activity, Group, Link, Project
from xlcpm.model.actuals import Actuals, Baseline
from xlcpm.model.resources import Demand


def site(**settings):
    """It begins on Monday 1 March."""

    def at(row):
        return Cell("Tasks", row, 1)

    activities = [
        Activity("A", 3, "Dig", level=1, cell=at(3)),
        Activity("B", 4, "=Pour <&>\x07", level=1, cell=at(4)),
        Activity("C", 2, "Order", deadline=march(8), cell=at(6)),
        Activity("D", 1, "Cure", calendar="Elapsed", cell=at(7)),
        Activity("M", 0, "Done", cell=at(8)),
    ]
    groups = [Group("G", "Ground", at(2), members=["A", "B"]), Group("H", "Other", at(5))]
    links = [Link("A", "B"), Link("B", "M"), Link("D", "B", "SS")]
    return schedule(Project(activities, links, start=march(1), groups=groups, **settings))


def under_way(status_date):
    """A took a day longer than agreed, and three of B's four days are left."""
    activities = [
        Activity("A", 2, actuals=Actuals(march(1), march(3)), baseline=Baseline(march(1), march(2))),
        Activity("B", 4, actuals=Actuals(march(4), percent=25), baseline=Baseline(march(3), march(8))),
        Activity("C", 1, demands=[Demand("Ana"), Demand("Crane")]),
    ]
    links = [Link("A", "B"), Link("B", "C")]
    return schedule(Project(activities, links, start=march(1), status_date=status_date))


def body(sheet):
    return sheet.rows[int(sheet.freeze[1:]) - 1 :]


def key_words(sheet):
    return [box.texts[0].text for box in sheet.shapes[0].boxes[1::2]]


def boxes(sheet, color):
    """The parts of bars that have that colour, from the top down."""
    clusters = (shape for shape in sheet.shapes[1].shapes if isinstance(shape, Cluster))
    return [box for cluster in clusters for box in cluster.boxes if box.fill == color]


def arrows(sheet):
    return {shape.name: shape for shape in sheet.shapes[1].shapes if isinstance(shape, Line) and shape.arrow}
