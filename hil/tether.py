"""Run as a script, `tether.py PARENT_PID PROGRAM ARGUMENT...`, it becomes a program that dies with its parent.

The kernel does the killing, so it works when the parent gets SIGKILL and when the child is stopped.
"""

from __future__ import annotations

import ctypes
import os
import signal
import sys

_PR_SET_PDEATHSIG = 1


def main(parent_pid: str, *command: str) -> None:
    if ctypes.CDLL(None, use_errno=True).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)) != 0:
        raise OSError(ctypes.get_errno(), "cannot tie this process to its parent")
    # The parent may have died before the tie was made.
    if os.getppid() == int(parent_pid):
        os.execv(command[0], command)


if __name__ == "__main__":
    main(*sys.argv[1:])
