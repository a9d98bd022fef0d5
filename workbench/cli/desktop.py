"""What Qt needs of a Linux system. Where any of it is missing, Qt aborts the process."""

import ctypes
import os
import shlex
import shutil
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from workbench.errors import WorkbenchError

# The libraries that Qt's wheels link to but do not bring, with their Debian packages.
QT_LIBRARIES = {
    "libdbus-1.so.3": "libdbus-1-3",
    "libEGL.so.1": "libegl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libX11.so.6": "libx11-6",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libzstd.so.1": "libzstd1",
}
_STILL_WORKS = "subcommands such as 'workbench mask' need none"


def check_desktop() -> None:
    """Raise a `WorkbenchError` unless one of the platforms that Qt will try can start."""
    if not sys.platform.startswith("linux"):
        return
    asked = os.environ.get("QT_QPA_PLATFORM") or "wayland;xcb"
    fault = None
    for platform in asked.split(";"):
        name = platform.partition(":")[0].lower()
        fault = _display_unset(name) or _plugin_fault(name) or _display_silent(name)
        if fault is None:
            return
    raise WorkbenchError(fault)


def missing_libraries() -> list[str]:
    if not sys.platform.startswith("linux"):
        return []
    return [name for name in QT_LIBRARIES if _load_fault(name)]


def install_commands(libraries: Sequence[str]) -> list[list[str]]:
    """What the root user runs to get some of `QT_LIBRARIES`; nothing on an unknown system."""
    if shutil.which("apt-get"):
        return apt_commands([QT_LIBRARIES[name] for name in libraries])
    for installer in ("dnf", "zypper"):
        if shutil.which(installer):
            return [[installer, "install", "-y", *(f"{name}()(64bit)" for name in libraries)]]
    return []


def apt_commands(packages: Sequence[str]) -> list[list[str]]:
    return [
        ["apt-get", "update"],
        ["apt-get", "install", "-y", "--no-install-recommends", *packages],
    ]


def as_typed(commands: Sequence[Sequence[str]]) -> str:
    """The root user's commands as one line for anybody to paste."""
    return " && ".join(f"sudo {shlex.join(command)}" for command in commands)


def library_advice(libraries: Sequence[str]) -> str:
    how = as_typed(install_commands(libraries))
    lack = "The window needs system libraries that are missing"
    return f"{lack}; install them with: {how}" if how else f"{lack}: {', '.join(libraries)}."


def _display_unset(platform: str) -> str | None:
    if platform == "xcb":
        is_set = bool(os.environ.get("DISPLAY"))
    elif platform.startswith("wayland"):
        socket = os.environ.get("WAYLAND_DISPLAY", "")
        is_set = Path(os.environ.get("XDG_RUNTIME_DIR", ""), socket).is_socket()
    else:
        return None
    return None if is_set else f"There is no display to open the window on; {_STILL_WORKS}."


def _plugin_fault(platform: str) -> str | None:
    """Load the plug-in as Qt is about to, which costs nothing extra and misses no library."""
    package = find_spec("PySide6")
    if package is None or package.origin is None:
        return "The window needs PySide6-Essentials, which is not installed."
    folder = Path(package.origin).parent / "Qt" / "plugins" / "platforms"
    if not folder.is_dir():  # a distribution's own Qt, which brings what it needs
        return None
    plugin = min(folder.glob(f"libq{platform.partition('-')[0]}*.so"), default=None)
    if plugin is None:
        return f"Qt has no platform '{platform}', which QT_QPA_PLATFORM asks for."
    fault = _load_fault(str(plugin))
    if fault is None:
        return None
    missing = missing_libraries()
    return library_advice(missing) if missing else f"Qt cannot start: {fault}."


def _display_silent(platform: str) -> str | None:
    if platform != "xcb":
        return None
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: an X server resets when its last client goes, and would refuse Qt meanwhile.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if not xcb.xcb_connection_has_error(connection):
        return None
    return f"The display {os.environ['DISPLAY']} cannot be opened; {_STILL_WORKS}."


def _load_fault(library: str) -> str | None:
    try:
        ctypes.CDLL(library)
    except OSError as error:
        return str(error)
    return None
