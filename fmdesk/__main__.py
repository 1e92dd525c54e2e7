import sys

from fmdesk.cli.main import main

sys.exit(main())
