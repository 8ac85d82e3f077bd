"""The bundle's archive, away from the machine that built it."""

import os
import re
import shutil
import tarfile
import unittest
from pathlib import Path

from harness import DIST, REPO, BazelTest, bundle_archive, can_sandbox, run

# All that the bundle may ask of a system: these libraries, in the versions that RHEL 8 has.
SYSTEM_LIBRARIES = [
    "ld-linux-x86-64.so.2",
    "libc.so.6",
    "libdl.so.2",
    "libgcc_s.so.1",
    "libm.so.6",
    "libpthread.so.0",
    "librt.so.1",
    "libutil.so.1",
]
NEWEST_VERSIONS = {"GLIBC": [2, 28], "GCC": [7, 0, 0]}

# Debian 11's files, with glibc 2.31, which `./dev test` fetches. Or else this machine's own.
OLD_HOST = Path(os.environ.get("DSLX_OLD_HOST", "/"))


def is_program(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"\x7fELF"


class Bundle(BazelTest):
    def run_on_a_bare_system(self, *command: str) -> str:
        """Runs in a file system that has only the bundle, a design and the system libraries."""
        binds = []
        for name in SYSTEM_LIBRARIES:
            library = str(next(OLD_HOST.glob(f"lib/x86_64-linux-gnu/{name}")).resolve())
            binds += [
                "--ro-bind",
                library,
                f"/{'lib64' if name.startswith('ld') else 'lib'}/{name}",
            ]
        binds += ["--ro-bind", str(self.scratch), "/work", "--chdir", "/work", "--proc", "/proc"]
        isolation = ["--clearenv", "--unshare-net", "--unshare-pid", "--tmpfs", "/tmp"]
        return run("bwrap", *isolation, *binds, *command)

    def test_no_program_needs_more_than_the_oldest_host_has(self) -> None:
        files = [it for it in DIST.rglob("*") if it.is_file() and not it.is_symlink()]
        programs = [it for it in files if is_program(it)]
        self.assertGreaterEqual(len(programs), 6)
        for program in programs:
            with self.subTest(program.name):
                # Only Z3 finds the bundle's libstdc++.
                own = "libstdc++.so.6" if program.name.startswith("libz3") else "libz3.so.5.5"
                needs = run("readelf", "--dynamic", "--version-info", program)
                libraries = set(re.findall(r"Shared library: \[(.*)\]", needs))
                self.assertLessEqual(libraries, {*SYSTEM_LIBRARIES, own})
                for kind, version in re.findall(r"Name: (GLIBC|GCC)_([\d.]+)", needs):
                    self.assertLessEqual([*map(int, version.split("."))], NEWEST_VERSIONS[kind])

    @unittest.skipUnless(can_sandbox(), "this user is denied user namespaces")
    def test_it_runs_on_an_old_system_without_llvm_z3_or_libstdcxx(self) -> None:
        with tarfile.open(bundle_archive()[0]) as archive:
            archive.extractall(self.scratch)
        shutil.copy(REPO / "tests/bazel/smoke/gray.x", self.scratch)
        (self.scratch / "toolchain.toml").write_text('[toolchain]\ntool_path = "tools"\n')
        driver = ["bin/xlsynth-driver", "--toolchain=toolchain.toml"]

        self.run_on_a_bare_system(
            *driver, "tool", "dslx_interpreter_main", "gray.x", "--compare=jit"
        )
        self.run_on_a_bare_system(*driver, "tool", "prove_quickcheck_main", "gray.x")
        source = ["--dslx_input_file=gray.x", "--dslx_top=to_gray"]
        verilog = self.run_on_a_bare_system(
            *driver, "dslx2pipeline", *source, "--generator=combinational"
        )
        self.assert_says(verilog, "module __gray__to_gray")
        self.run_on_a_bare_system("bin/dslx-bundler", "--version")
        # The driver stands for any program that loads the library and needs all of it resolved.
        preload = ["--setenv", "LD_PRELOAD", "tools/libxls.so", "--setenv", "LD_BIND_NOW", "1"]
        self.run_on_a_bare_system(*preload, "bin/xlsynth-driver", "--version")

    def test_packing_a_copy_gives_the_same_bytes(self) -> None:
        copy = shutil.copytree(
            DIST, self.scratch / "copy", symlinks=True, copy_function=shutil.copy
        )
        packed = run(DIST / "bin/dslx-bundler", "pack", copy, f"--output={copy}/again.tar.gz")
        self.assertEqual(packed.split()[0], bundle_archive()[1])

    def test_it_has_the_licences_of_what_it_carries(self) -> None:
        folder = DIST / "tools/licenses"
        licences = "".join(file.read_text() for file in folder.rglob("*") if file.is_file())
        for phrase in (
            "LLVM Exceptions",
            "Microsoft Corporation",  # Z3
            "GNU LESSER GENERAL PUBLIC LICENSE\n                       Version 2.1",  # glibc
            "GCC RUNTIME LIBRARY EXCEPTION",  # libstdc++
            "Masaki Hara",  # batsat
            "Mark Adler",  # zlib
            "Anthony Green",  # libffi
            "clap_builder 4",
        ):
            self.assertTrue(phrase in licences, phrase)
        for name in set(re.findall(r"common-licenses/[\w.-]*\w", licences)):
            self.assertTrue((folder / name).exists(), name)
