"""PyPI's xls-python must give the same results on our library as on its own.

Each file of scripts/ drives one of its modules and prints what it sees. Its argument is the
standard library of the side that it runs on.
"""

import shutil
import sys
import tempfile
import unittest
from pathlib import Path

from libraries import OUR_STDLIB, OURS, PACKAGES, THEIR_STDLIB, THEIRS, output

SCRIPTS = sorted(Path(__file__).with_name("scripts").glob("*.py"))


class PythonBinding(unittest.TestCase):
    def setUp(self) -> None:
        """Installs a copy of the binding as the manual says, with no part of XLS left in it."""
        site = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(PACKAGES / "xls", site / "xls", ignore=shutil.ignore_patterns("_blob"))
        for folder in "xls_python.libs", "xls/_blob":
            (site / folder).mkdir()
        (site / "xls_python.libs" / THEIRS.name).symlink_to(OURS)
        (site / "xls/_blob/dslx_stdlib").symlink_to(OUR_STDLIB)
        self.on_ours = {"PYTHONPATH": str(site)}

    def test_it_imports_and_loads_only_our_library(self) -> None:
        program = "import xls; print(open('/proc/self/maps').read())"
        mapped = output(sys.executable, "-Bc", program, env=self.on_ours).split()
        self.assertEqual({word for word in mapped if "/libxls" in word}, {str(OURS.resolve())})

    def test_each_script_prints_the_same_on_both(self) -> None:
        self.assertTrue(SCRIPTS)
        for script in SCRIPTS:
            with self.subTest(script.name):
                theirs = output(sys.executable, "-B", script, THEIR_STDLIB).splitlines()
                ours = output(
                    sys.executable, "-B", script, OUR_STDLIB, env=self.on_ours
                ).splitlines()
                self.assertGreater(len(theirs), 10)
                for at, (our_line, their_line) in enumerate(zip(ours, theirs, strict=False)):
                    before = "\n".join(theirs[max(at - 5, 0) : at])
                    self.assertEqual(our_line, their_line, f"line {at + 1}, after:\n{before}")
                self.assertEqual(len(ours), len(theirs))
