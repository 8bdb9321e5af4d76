import sys

from semcompliance.cli import main

sys.exit(main())
