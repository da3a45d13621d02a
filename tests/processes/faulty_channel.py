"""The zavor command, with faults that a signal injects: SIGUSR1 flips a relay, SIGUSR2 breaks the executor."""

import signal
import sys

from controller.channel.executor import Executor
from zavor.cli import main

pending = []
sound_offer = Executor.offer


def offer(self, *arguments):
    if pending:
        if pending.pop() == signal.SIGUSR2:
            raise ZeroDivisionError("injected")
        self.evaluator.flip(0)
    return sound_offer(self, *arguments)


Executor.offer = offer
for number in (signal.SIGUSR1, signal.SIGUSR2):
    signal.signal(number, lambda number, _: pending.append(number))
sys.exit(main())
