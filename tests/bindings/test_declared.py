"""Our library and headers, against what the two bindings declare and what XLS's library does."""

import os
import re
import sys
import tempfile
import unittest
from pathlib import Path

from libraries import EXTENSION, OURS, REPO, THEIR_STDLIB, THEIRS, output

# A checkout of github.com/xlsynth/xlsynth-crate.
CRATE = os.environ.get("XLSYNTH_CRATE")
CAPI = REPO / "compiler/capi"

# How a value is passed, where that is not as a pointer or a 32-bit number.
PASSED = {"": "nothing", "void": "nothing", "bool": "bool"}
PASSED |= dict.fromkeys(["int64_t", "uint64_t", "uintptr_t", "size_t"], "64 bits")
PASSED |= dict.fromkeys(["i64", "u64", "usize"], "64 bits")

# Where xlsynth-sys differs harmlessly from XLS's library, and so from ours: it passes an argument
# that is not read, drops a result, and has an address as a number.
MISDECLARED = {
    "xls_vast_verilog_file_add_blank_line",
    "xls_vast_generate_loop_add_macro_statement",
    "xls_aot_entrypoint_trampoline",
}


def symbols(library: Path, which: str) -> set[str]:
    return set(re.findall(r" (xls_\w+)$", output("nm", "--dynamic", which, library), re.MULTILINE))


def without_comments(text: str) -> str:
    return re.sub(r"//[^\n]*", "", text)


def signatures_in_c() -> dict[str, list[str]]:
    def passed(declaration: str) -> str:
        if "*" in declaration:
            return "pointer"
        return PASSED.get(declaration.split()[0], "32 bits")

    text = without_comments("".join(it.read_text() for it in (CAPI / "include").rglob("*.h")))
    return {
        name: [passed(it) for it in [*parameters.split(","), result] if it != "void"]
        for result, name, parameters in re.findall(r"(?m)^(\w.*?) (xls_\w+)\(([^)]*)\);", text)
    }


def signatures_in_rust(source: Path) -> dict[str, list[str]]:
    def passed(declaration: str) -> str:
        if "*" in declaration:
            return "pointer"
        return PASSED.get(re.split(r"\W", declaration.strip())[-1], "32 bits")

    declared = re.findall(r"fn (xls_\w+)\(([^)]*)\)([^;]*);", without_comments(source.read_text()))
    return {
        name: [passed(it) for it in [*parameters.split(","), result] if it.strip()]
        for name, parameters, result in declared
    }


class Declared(unittest.TestCase):
    def test_nothing_that_python_binds_is_missing(self) -> None:
        wanted = symbols(EXTENSION, "--undefined-only")
        self.assertGreater(len(wanted), 400)
        self.assertEqual(wanted - symbols(OURS, "--defined-only"), set())

    @unittest.skipUnless(CRATE, "set XLSYNTH_CRATE to a checkout of xlsynth/xlsynth-crate")
    def test_all_that_rust_declares_is_there_with_its_signature(self) -> None:
        wanted = signatures_in_rust(Path(CRATE or "") / "xlsynth-sys/src/lib.rs")
        self.assertGreaterEqual(len(wanted), 500)
        self.assertEqual(set(wanted) - symbols(OURS, "--defined-only"), set())
        ours = signatures_in_c()
        self.assertEqual({name for name in wanted if ours[name] != wanted[name]}, MISDECLARED)

    def test_no_function_ends_the_process_when_all_its_arguments_are_null(self) -> None:
        program = (
            "import ctypes, sys\n"
            "library = ctypes.CDLL(sys.argv[1])\n"
            "for name in sys.argv[2:]:\n"
            "    print(name, file=sys.stderr, flush=True)\n"
            "    getattr(library, name)(*[ctypes.c_void_p()] * 20)\n"
            "    print(name)"
        )
        names = sorted(symbols(OURS, "--defined-only"))
        self.assertEqual(output(sys.executable, "-c", program, OURS, *names).split(), names)

    def test_the_c_tests_also_pass_on_the_library_of_xls(self) -> None:
        program = Path(self.enterContext(tempfile.TemporaryDirectory())) / "test"
        flags = ["-DCOMMON_BEHAVIOUR_ONLY", "-pthread", f"-Wl,-rpath,{THEIRS.parent}"]
        for source in sorted(CAPI.glob("tests/c/*.c")):
            with self.subTest(source.name):
                output("cc", *flags, "-I", CAPI / "include", source, THEIRS, "-o", program)
                self.assertEqual(output(program, THEIR_STDLIB), "passed\n")
