"""`python -m zavor` is the `zavor` command."""

import sys

from zavor.cli import main

if __name__ == "__main__":
    sys.exit(main())
