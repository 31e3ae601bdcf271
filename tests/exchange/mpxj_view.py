"""What MPXJ, a reader that shares no code with ours, finds in files. Java runs in a process of its own."""

import json
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

needs_mpxj = pytest.mark.skipif(
    not (find_spec("mpxj") and shutil.which("java")), reason="MPXJ or Java is absent"
)

DAYS = 60
"""A calendar is seen as the minutes that it works on each of so many days from 1 March 2027."""


def seen_by_mpxj(paths):
    subprocess.run([sys.executable, "-P", __file__, *paths], check=True, capture_output=True)
    return [json.loads(Path(f"{path}.json").read_text()) for path in paths]


def _view(path, java):
    plan = java("org.mpxj.reader.UniversalProjectReader")().read(path)
    minutes, first = java("org.mpxj.TimeUnit").MINUTES, java("java.time.LocalDate").of(2027, 3, 1)

    def length(duration):
        return (
            round(duration.convertUnits(minutes, plan.getProjectProperties()).getDuration())
            if duration
            else 0
        )

    def calendar(own):
        return [round(own.getWork(first.plusDays(day), minutes).getDuration()) for day in range(DAYS)]

    calendars = {each.getUniqueID(): calendar(each) for each in plan.getCalendars()}
    tasks = [task for task in plan.getTasks() if not task.hasChildTasks() and not task.getSummary()]
    return {
        str(task.getName()): {
            "dates": [str(task.getStart()), str(task.getFinish())],
            "minutes": length(task.getPlannedDuration() or task.getDuration()),
            "links": sorted(
                [str(link.getPredecessorTask().getName()), str(link.getType()), length(link.getLag())]
                for link in task.getPredecessors()
            ),
            "calendar": calendars[task.getEffectiveCalendar().getUniqueID()],
            "resources": sorted(
                str(each.getResource().getName())
                for each in task.getResourceAssignments()
                if each.getResource()
            ),
        }
        for task in tasks
    }


if __name__ == "__main__":
    import jpype
    import mpxj  # noqa: F401 - Importing it puts its classes on Java's path.

    jpype.startJVM("-XX:TieredStopAtLevel=1")
    for name in sys.argv[1:]:
        Path(f"{name}.json").write_text(json.dumps(_view(name, jpype.JClass)))
