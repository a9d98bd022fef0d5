#!/usr/bin/env python3
"""Runs the workbench from a checkout, in a private environment that is made on first use.

    python3 run.py [ARGUMENTS]        the `workbench` command; the window if there are none
    python3 run.py test [ARGUMENTS]   pytest, with no display
    python3 run.py gather [SYSTEM]    download the wheels for a computer that has no network
    python3 run.py install [FOLDER]   install, from a folder of wheels if one is named

Only the standard library is used.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036 (an older Python is what this is for)
    sys.exit("Threshold Workbench needs Python 3.11 or newer; this is " + sys.version.split()[0])

import argparse
import hashlib
import os
import shutil
import signal
import subprocess
import sysconfig
import tomllib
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
WHEELS = ROOT / "wheels"
"""If it is there, nothing is asked of the network."""
PYTHONS = "Python 3.11 to 3.13, of 64 bits"
SYSTEMS = {
    "windows": ["win_amd64"],
    "linux": ["manylinux2014_x86_64", *(f"manylinux_2_{n}_x86_64" for n in range(17, 35))],
    "macos": ["macosx_13_0_arm64"],
    "macos-intel": ["macosx_13_0_x86_64"],
}
"""pip's platform tags. Wheels for an older macOS serve the newer ones too."""
UNUSED = (
    *(f"PySide6/**/*Qt*{part}*" for part in ("Quick", "Labs", "Designer", "QmlCompiler")),
    *(f"PySide6/**/{part}" for part in ("qml", "qmlls*", "translations", "metatypes")),
    *(f"{package}/**/tests" for package in ("scipy", "numba")),
)
"""What the wheels bring that the workbench never loads."""


def main(arguments: list[str]) -> int:
    if arguments[:1] in (["gather"], ["install"]):
        return set_up(arguments)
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


def set_up(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser("run.py")
    commands = parser.add_subparsers(dest="command")
    gathering = commands.add_parser("gather", description="Download wheels to install offline.")
    systems = f"{', '.join(SYSTEMS)}, or pip's platform tags with commas; this one if not given"
    gathering.add_argument("system", nargs="?", help=systems)
    gathering.add_argument("--python", default="{}.{}".format(*sys.version_info), metavar="3.N")
    gathering.add_argument("--into", type=Path, default=WHEELS, metavar="FOLDER")
    installing = commands.add_parser("install", description="Make the private environment.")
    installing.add_argument("folder", nargs="?", type=Path, help="wheels to install, offline")
    given = parser.parse_args(arguments)
    if given.command == "gather":
        gather(given.system, given.python, given.into.absolute())
    elif given.folder and not any(given.folder.glob("*.whl")):
        parser.error(f"there are no wheels in {given.folder}")
    else:
        prepare("", given.folder and given.folder.absolute())
    return 0


def gather(system: str | None, python: str, folder: Path) -> None:
    """Download all that an install needs on another computer."""
    tables = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    # pip judges each package's conditions by this computer, and so misses Windows's colorama.
    wanted = [*tables["project"]["dependencies"], *tables["build-system"]["requires"]]
    wanted += ["editables", "colorama"]
    tags = SYSTEMS.get(system.lower(), system.split(",")) if system else []
    options = ["--dest", str(folder), "--python-version", python]
    options += [f"--platform={tag}" for tag in tags]
    if not PYTHON.exists():  # for its pip, which the system's Python may lack
        with only_installer():
            make_environment()
    if not pip("download", *options, *wanted):
        sys.exit(failure("download", python, system or sysconfig.get_platform()))
    how = "run.py" if folder == WHEELS else f"run.py install {folder.name}"
    say(f"Copy {folder} with this checkout, and start {how} there with Python {python}.")


def pip(*arguments: str) -> bool:
    """Wheels only, so that nothing is compiled: the pinned ones, or else any that there are."""
    command = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", arguments[0]]
    command += ["--only-binary", ":all:"]
    for pins in (["--constraint", "constraints.txt"], []):
        # Standard output is kept for the results of the command that follows.
        if not subprocess.call([*command, *pins, *arguments[1:]], cwd=ROOT, stdout=sys.stderr):
            return True
        if pins:
            say("The tested versions are not all to be had here. Trying other versions.")
    return False


def failure(work: str, python: str, system: str) -> str:
    return (
        f"The {work} failed, as pip says above. If it found no versions for Python {python} on "
        f"{system}, use {PYTHONS}. If there is no network, see 'run.py gather --help'."
    )


def prepare(extra: str, wheels: Path | None = None) -> None:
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
        wheels = wheels or (WHEELS if WHEELS.is_dir() and not extra else None)
        offline = ["--no-index", "--find-links", str(wheels)] if wheels else []
        if not pip("install", *offline, "--editable", f".[{extra}]" if extra else "."):
            python = "{}.{}".format(*sys.version_info)
            if wheels:
                sys.exit(
                    f"The installation from {wheels} failed, as pip says above. Gather the wheels "
                    f"for {sysconfig.get_platform()}, with --python {python}."
                )
            sys.exit(failure("installation", python, sysconfig.get_platform()))
        remove_unused()
        quietly([str(PYTHON), "-m", "compileall", str(ROOT / "workbench")])  # for a quick start
        say("Compiling the kernels for this processor.")
        quietly([str(PYTHON), "-P", "-m", "workbench.model.ahead_of_time"])
        STAMP.write_text(f"{fingerprint()} {extra}")


def remove_unused() -> None:
    for packages in [*HOME.glob("Lib/site-packages"), *HOME.glob("lib/*/site-packages")]:
        for path in [path for pattern in UNUSED for path in packages.glob(pattern)]:
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            elif path.suffix != ".pyi":  # mypy reads those
                path.unlink(missing_ok=True)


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
