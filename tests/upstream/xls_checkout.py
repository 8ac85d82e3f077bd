"""The checkout of google/xls that the tests in this folder compare with."""

import os
import unittest
from pathlib import Path

REPO = Path(__file__).resolve().parents[2]
XLS = Path(os.environ.get("XLS_CHECKOUT", "")).resolve()

needs_xls = unittest.skipUnless("XLS_CHECKOUT" in os.environ, "set XLS_CHECKOUT to google/xls")
