"""python -m ghostcell: the program."""

import sys

from . import main

sys.exit(main())
