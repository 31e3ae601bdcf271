"""Records what the released code answers: `python -m tests.released.record CHECKOUT`.

CHECKOUT is a folder that holds commit 4a49750. Run this after adding a question, never to make a test pass.
"""

import contextlib
import dataclasses
import json
import lzma
import shutil
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from tests.released.answers import FILE, FOLDER, simple

# The public attributes of the released classes, where they are not simply the fields.
_SCHEDULE = "duration end start_date finish_date activities total_floats free_floats critical_paths"
_ATTRIBUTES = {
    "Schedule": f"{_SCHEDULE} has_more_paths loops warnings",
    "Loop": "members critical waits",
    "Variant": "cost duration end finish_date choices chosen dropped keeps_budget keeps_deadline project",
    "Search": "goal method variants proven examined bound nearest obstacles status best"
    " interrupted truncated",
}
_PROPERTIES = {
    "Project": "default_calendar has_choices",
    "Link": "label",
    "Timing": "id critical",
    "Cell": "address",
}


def as_json(value):
    value, kind = simple(value), type(value).__name__
    if kind in _ATTRIBUTES:
        names = _ATTRIBUTES[kind].split()
    elif dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value)]
    else:
        names = getattr(value, "_fields", None)
    if names:
        return {name: as_json(getattr(value, name)) for name in [*names, *_PROPERTIES.get(kind, "").split()]}
    if isinstance(value, Mapping):
        return {key: as_json(each) for key, each in value.items()}
    return list(map(as_json, value)) if isinstance(value, Sequence) and not isinstance(value, str) else value


def record(checkout):
    sys.path.insert(0, str(checkout))
    import xlcpm

    assert Path(xlcpm.__file__).is_relative_to(checkout), f"{checkout} holds no xlcpm"
    sys.path.pop(0)
    from tests.released import inputs, questions

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        questions.prepare()
        answers = {name: as_json(ask()) for name, ask in questions.QUESTIONS.items()}
        for name, commands in inputs.WORKBOOKS.items():
            for command in commands:
                assert questions.command(command, f"{name}.xlsx", "--in-place").status == 0
            shutil.copy(f"{name}.xlsx", FOLDER / "workbooks")
    text = json.dumps(answers, sort_keys=True)
    assert folder not in text and str(checkout) not in text
    FILE.write_bytes(lzma.compress(text.encode()))


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
