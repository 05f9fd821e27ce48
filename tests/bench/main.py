"""Prints each measure beside its target. Arguments choose among: overhead scale estimate audit."""
import os
import sys
import tempfile

import audit
import estimate
import overhead
import scale
from runtimes import QUIET, virtual_display, wine_prefix

PARTS = {"overhead": overhead, "scale": scale, "estimate": estimate, "audit": audit}

os.environ.update(QUIET)
with tempfile.TemporaryDirectory() as folder, virtual_display(), wine_prefix():
    os.chdir(folder)
    for name in sys.argv[1:] or PARTS:
        PARTS[name].main()
