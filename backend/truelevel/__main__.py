"""Let `python -m truelevel` stand for the `truelevel` command."""

import sys

from truelevel.cli import main

if __name__ == "__main__":
    sys.exit(main())
