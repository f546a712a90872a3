import sys

from isodyne_app.cli import main

sys.exit(main())
