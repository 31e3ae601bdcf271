"""Has MPXJ turn an .mpp file into XML. Run as a program, this module is the process in which Java starts.

Java gets a process of its own because it prints to standard output, takes over Ctrl+C and never unloads.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

_SAVE_AS_XML = "In MS Project, choose File > Save As > XML Format and use that file"
_NO_JAVA = 3
_PATIENCE_SECONDS = 600


def as_xml(data: bytes) -> bytes:
    from xlcpm.exchange.flaws import PlanFileError

    if not (find_spec("mpxj") and find_spec("jpype")):
        raise PlanFileError(
            f'is an .mpp file, which needs Java and pip install "xlcpm[mpp]". {_SAVE_AS_XML}.'
        )
    with tempfile.TemporaryDirectory(prefix="xlcpm-") as folder:
        source, target = Path(folder, "plan.mpp"), Path(folder, "plan.xml")
        source.write_bytes(data)
        # With -P, no file beside this one can pass for a library.
        command = [sys.executable, "-P", __file__, str(source), str(target)]
        try:
            status = subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_PATIENCE_SECONDS
            ).returncode
        except subprocess.TimeoutExpired:
            status = 1
        if status == _NO_JAVA:
            raise PlanFileError(f"is an .mpp file, which needs Java, and none was found. {_SAVE_AS_XML}.")
        if status:
            raise PlanFileError(f"is damaged or has a password, so MPXJ cannot read it. {_SAVE_AS_XML}.")
        return target.read_bytes()


def _convert(source: str, target: str) -> None:
    import jpype
    import mpxj  # noqa: F401 - Importing it puts its classes on Java's path.

    try:
        jpype.startJVM("-Djava.awt.headless=true", "-XX:TieredStopAtLevel=1")  # This shortens its start.
    except (OSError, ValueError, RuntimeError, subprocess.CalledProcessError):
        sys.exit(_NO_JAVA)
    plan = jpype.JClass("org.mpxj.mpp.MPPReader")().read(source)
    jpype.JClass("org.mpxj.mspdi.MSPDIWriter")().write(plan, target)


if __name__ == "__main__":
    _convert(*sys.argv[1:])
