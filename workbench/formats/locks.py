"""The system's file locks, which end with their process however it ends."""

import sys
from typing import BinaryIO

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl


def take_lock(file: BinaryIO) -> bool:
    """Lock until `file` is closed; False if another open file holds it, even in this process.

    A file system that has no locks cannot tell, and gives True.
    """
    try:
        if sys.platform == "win32":
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        held = isinstance(error, BlockingIOError | PermissionError)
        return not held and error.errno != 0  # Wine refuses without giving a cause
    return True
