"""Loaded by every process that the tests start, to bring about faults at a known moment.

Opening an image whose name has the word in TRAP_CRASH kills the process. One with the word in
TRAP_STALL holds it for a minute, after it has put its id in the file TRAP_NOTE; only the first
process to get there is held. Nothing may connect to anything but this machine.
"""

import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path


def spring(event, arguments):
    if event == "socket.connect" and isinstance(address := arguments[1], tuple):
        if address[0] != "127.0.0.1":
            raise PermissionError(f"the tests stay on loopback, and {address} is not")
    elif event == "open" and (path := str(arguments[0])).endswith(".png"):
        name = Path(path).name
        if os.environ.get("TRAP_CRASH", "/") in name:
            os.kill(os.getpid(), signal.SIGKILL)
        if os.environ.get("TRAP_STALL", "/") in name:
            with suppress(FileExistsError):
                with Path(os.environ["TRAP_NOTE"]).open("x") as note:
                    note.write(f"{os.getpid()}\n")
                time.sleep(60)


sys.addaudithook(spring)
