#!/usr/bin/env python3
"""Runs the workbench from a checkout, in a private environment that is made on first use.

    python3 run.py [ARGUMENTS]        the `workbench` command; the window if there are none
    python3 run.py test [ARGUMENTS]   pytest, with no display

Only the standard library is used.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036 (an older Python is what this is for)
    sys.exit("Threshold Workbench needs Python 3.11 or newer; this is " + sys.version.split()[0])

import hashlib
import os
import shutil
import signal
import subprocess
import venv
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from workbench.cli import desktop
from workbench.cli.usage import INTERRUPTED, opens_window

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = HOME / "installed.txt"
"""Written last, so an environment without it was interrupted and is made anew."""


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    if testing or opens_window(arguments):
        missing = desktop.missing_libraries()
        # The window gives this advice itself, and only if it cannot do without them.
        if missing and not run_as_root(desktop.install_commands(missing)) and testing:
            say(desktop.library_advice(missing))
    prepare("dev" if testing else "")
    if not testing:
        return become([str(PYTHON), "-P", "-m", "workbench", *arguments])
    os.chdir(ROOT)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    return become([str(PYTHON), "-m", "pytest", *arguments[1:]])


def prepare(extra: str) -> None:
    """Make the environment, unless it already holds today's pins and the extra."""
    if is_ready(extra):
        return
    with only_installer():
        if is_ready(extra):
            return
        whole = is_ready("")
        STAMP.unlink(missing_ok=True)
        say(f"Installing into {HOME}. This is done once, and takes a few minutes.")
        if not whole:
            make_environment()
        pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check"]
        wanted = ["--constraint", "constraints.txt", "--editable", f".[{extra}]" if extra else "."]
        # Standard output is kept for the results of the command that follows.
        if subprocess.call([*pip, *wanted], cwd=ROOT, stdout=sys.stderr):
            sys.exit("The installation failed, as pip says above. Run this again to retry.")
        quietly([str(PYTHON), "-m", "compileall", str(ROOT / "workbench")])  # for a quick start
        STAMP.write_text(f"{fingerprint()} {extra}")


def is_ready(extra: str) -> bool:
    if not (STAMP.exists() and PYTHON.exists()):
        return False
    made_from, _, extras = STAMP.read_text().partition(" ")
    return made_from == fingerprint() and extra in ("", extras)


def fingerprint() -> str:
    """All that the environment depends on. It holds absolute paths, so a move counts too."""
    files = [(ROOT / name).read_bytes() for name in ("constraints.txt", "pyproject.toml")]
    return hashlib.sha256(b"\0".join([os.fsencode(ROOT), *files])).hexdigest()


def make_environment() -> None:
    if find_spec("ensurepip") is None:  # Debian and Ubuntu package it apart
        commands = desktop.apt_commands(["python{}.{}-venv".format(*sys.version_info)])
        if not (shutil.which("apt-get") and run_as_root(commands)):
            sys.exit(f"Python lacks its venv package; install it: {desktop.as_typed(commands)}")
    venv.create(HOME, clear=True, symlinks=os.name != "nt", with_pip=True)


@contextmanager
def only_installer() -> Iterator[None]:
    """Wait for any other run that is installing. The system frees the lock of a killed one."""
    with (ROOT / ".venv.lock").open("w") as lock:
        if sys.platform == "win32":
            while True:
                with suppress(OSError):  # each try gives up after ten seconds
                    msvcrt.locking(lock.fileno(), msvcrt.LK_LOCK, 1)
                    break
        else:
            with suppress(OSError):  # some network file systems have no locks
                fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def run_as_root(commands: list[list[str]]) -> bool:
    """Run the commands if that needs no password, and say whether the last one worked."""
    if not commands or sys.platform == "win32":
        return False
    sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if sudo and (not shutil.which("sudo") or quietly([*sudo, "true"])):
        return False
    say(f"Installing system packages: {desktop.as_typed(commands)}")
    prefix = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive"]
    statuses = [subprocess.call([*prefix, *command], stdout=sys.stderr) for command in commands]
    return statuses[-1] == 0


def quietly(command: list[str]) -> int:
    return subprocess.run(command, capture_output=True).returncode


def become(command: list[str]) -> int:
    """Hand over to a command, so that it gets the signals and gives the exit status."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows has no exec; Ctrl-C reaches the child
    return subprocess.call(command)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"The environment in {HOME} could not be made: {error}")
