"""Where the bundle starts. It stands in for Python too, when the program starts a child."""

import runpy
import sys

from uatdisplay.cli import main

if sys.argv[1:3] == ["-P", "-m"] and sys.argv[3].startswith("uatdisplay."):
    del sys.argv[:3]
    runpy.run_module(sys.argv[0], run_name="__main__")
else:
    sys.exit(main())
