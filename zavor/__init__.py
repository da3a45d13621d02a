"""The command line, and the public Python interface: the names in `__all__`, and the pytest fixture `zavor_bench`.

pytest imports this package at every start, so it imports nothing heavy. PYTEST_DONT_REWRITE
"""

from zavor._api import Bench

__all__ = ["Bench"]
