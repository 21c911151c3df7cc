import sys

from uatdisplay.cli import main

sys.exit(main())
