"""``python -m sangis_core`` is the ``sangis`` command."""

import sys

from sangis_core.cli import main

if __name__ == "__main__":
    sys.exit(main())
