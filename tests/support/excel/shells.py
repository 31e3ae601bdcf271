"""Carries out a command line by the rules of Windows or of macOS. Nothing is trimmed or forgiven.

The rules for Windows are those of Microsoft's pages "cmd" and "Parsing C command-line arguments".
"""

import re
import subprocess
import zipfile
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

WINDOWS_FOLDER = r"C:\WINDOWS"
_CMD = re.compile(re.escape(WINDOWS_FOLDER) + r"\\System32\\cmd\.exe +/[CK] (.*)")
_UNKNOWN_COMMAND = 9009


class Launch(NamedTuple):
    """A program that a shell starts, with this machine's paths."""

    python: str
    words: list[str]
    folder: Path
    error_file: Path | None


def on_drive(path, volume="C:"):
    """This machine's path as Windows would spell it. Every drive and share shows the same files."""
    return volume + str(path).replace("/", "\\")


def from_drive(path):
    found = re.fullmatch(r"(?:[A-Z]:|\\\\server\\share)(\\[^/]*)", path)
    assert found, f"{path} is no full Windows path"
    return Path(found[1].replace("\\", "/"))


def expand(text, environment):
    """On a command line, a %NAME% that is not defined stays as it is. Quotes protect none."""
    names = "|".join(map(re.escape, environment))
    values = {name.upper(): value for name, value in environment.items()}
    return re.sub(f"(?i)%({names})%", lambda found: values[found[1].upper()], text)


def split_as_c_runtime(line):
    """The words of a command line, as python.exe gets them."""
    program, rest = re.fullmatch(r'((?:"[^"]*"|[^ \t"])+)(.*)', line).groups()
    words, word, quoted = [program.replace('"', "")], None, False
    pieces = re.findall(r'\\*"|.', rest)
    while pieces:
        piece = pieces.pop(0)
        if piece in " \t" and not quoted:
            words += [] if word is None else [word]
            word = None
        elif piece.endswith('"'):
            pairs, escaped = divmod(len(piece) - 1, 2)
            word = (word or "") + "\\" * pairs
            if escaped:
                word += '"'
            elif quoted and pieces[:1] == ['"']:
                word += pieces.pop(0)
            else:
                quoted = not quoted
        else:
            word = (word or "") + piece
    return words if word is None else [*words, word]


def split_as_cmd(line):
    """The commands that & separates, each with the file that takes its standard error."""
    if line.startswith('"'):
        assert line.count('"') != 2, "the tests do not know when cmd keeps a single pair of quotes"
        before, _, after = line[1:].rpartition('"')
        line = before + after
    commands = [["", None]]
    for piece in re.findall(r'"[^"]*"?|\^.|(?<= )2> *"[^"]*"|&&|.', line):
        assert piece not in ("|", "<", ">", "(", ")", "&&"), f"cmd would act on the {piece} in {line}"
        if piece == "&":
            commands.append(["", None])
        elif piece.startswith("2>"):
            commands[-1][1] = piece.split('"')[1]
        else:
            commands[-1][0] += piece.removeprefix("^")
    return [(text.lstrip(), error_file) for text, error_file in commands]


def run_as_windows(command, environment, folder, start):
    """Gives cmd's exit status. It begins in `folder` on drive C, and hands each program to `start`."""
    assert len(command) <= 8191
    drive, folders, status = "C:", {"C:": folder}, 0
    for text, error_file in split_as_cmd(expand(_CMD.fullmatch(command)[1], environment)):
        program, *words = split_as_c_runtime(text)
        if re.fullmatch("[A-Z]:", program):
            drive = program
        elif program in ("cd", "pushd"):
            [target] = words
            shared = target.startswith("\\\\")
            # cd neither changes the drive nor enters a share. pushd gives the share a letter.
            if from_drive(target).is_dir() and (program == "pushd" or not shared):
                letter = "Z:" if shared else target[:2]
                folders[letter] = from_drive(target)
                drive = letter if program == "pushd" else drive
        else:
            errors = error_file and from_drive(error_file)
            if from_drive(program).is_file():
                status = start(Launch(str(from_drive(program)), words, folders.get(drive, Path("/")), errors))
            else:
                errors.write_text("The system cannot find the path specified.\n")
                status = _UNKNOWN_COMMAND
    return status


def start_for_real(launch, **options):
    done = subprocess.run(
        [launch.python, *launch.words], cwd=launch.folder, stderr=subprocess.PIPE, **options
    )
    if launch.error_file:
        launch.error_file.write_bytes(done.stderr)
    return done


def script_command(script, handler, parameters):
    """The text that an AppleScript's handler gives to `do shell script`."""
    text = script.read_text("utf-8").replace("¬\n", "")
    names = re.search(rf"on {handler}\(.*\n\s*set {{(.*?)}}", text)[1].split(", ")
    given = dict(zip(names, parameters.split("|"), strict=False))  # AppleScript drops what is left over.
    pieces = re.findall(r'"((?:\\.|[^"\\])*)"|(\w+)', re.search("set ShellCommand to (.*)", text)[1])
    return "".join(given[word] if word else re.sub(r"\\(.)", r"\1", quoted) for quoted, word in pieces)


def run_as_mac(command, **options):
    """A Mac's sh is bash in its POSIX mode. The command goes to the background, so this waits for it."""
    subprocess.run(["bash", "--posix", "-c", f"{command}\nwait"], cwd="/", check=True, **options)


def lend_windows_to_the_doctor(monkeypatch):
    """The doctor's trial then sees paths as Windows spells them, and its command goes to the cmd above."""
    from xlcpm.addin import configuration, trial

    command_text = trial.command_text

    def with_windows_paths(addin, folder):
        respelt = Path(folder, addin.name)
        python = escape(configuration.stored(addin)["INTERPRETER_WIN"])
        with zipfile.ZipFile(addin) as source, zipfile.ZipFile(respelt, "w") as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(python.encode(), on_drive(python).encode()))
        return command_text(respelt, on_drive(folder))

    def run(command):
        environment = {"SystemRoot": WINDOWS_FOLDER, "OS": "Windows_NT"}
        run_as_windows(command, environment, Path.cwd(), lambda launch: start_for_real(launch).returncode)
        return b""

    monkeypatch.setenv("SystemRoot", WINDOWS_FOLDER)
    monkeypatch.setattr(trial, "command_text", with_windows_paths)
    monkeypatch.setattr(trial, "run", run)
