"""The bundle's archive, away from the machine that built it."""

import shutil
import tarfile
from pathlib import Path

from harness import DIST, REPO, BazelTest, bundle_archive, run

# All that the bundle may ask of a system.
SYSTEM_LIBRARIES = [
    "libc.so.6",
    "libm.so.6",
    "libdl.so.2",
    "libpthread.so.0",
    "libgcc_s.so.1",
    "libstdc++.so.6",
]
LOADER = "/lib64/ld-linux-x86-64.so.2"


class Bundle(BazelTest):
    def run_on_a_bare_system(self, *command: str) -> str:
        """Runs in a file system that has only the bundle, a design and the system libraries."""
        binds = ["--ro-bind", LOADER, LOADER]
        for name in SYSTEM_LIBRARIES:
            library = Path(run("cc", f"-print-file-name={name}").strip()).resolve()
            binds += ["--ro-bind", str(library), f"/usr/lib/{name}"]
        binds += ["--ro-bind", str(self.scratch), "/work", "--chdir", "/work", "--proc", "/proc"]
        return run(
            "bwrap",
            "--clearenv",
            "--unshare-net",
            "--unshare-pid",
            "--tmpfs",
            "/tmp",
            *binds,
            *command,
        )

    def test_it_runs_without_llvm_z3_or_rust(self) -> None:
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

    def test_packing_a_copy_gives_the_same_bytes(self) -> None:
        copy = shutil.copytree(
            DIST, self.scratch / "copy", symlinks=True, copy_function=shutil.copy
        )
        packed = run(DIST / "bin/dslx-bundler", "pack", copy, f"--output={copy}/again.tar.gz")
        self.assertEqual(packed.split()[0], bundle_archive()[1])

    def test_it_has_the_licences_of_what_it_carries(self) -> None:
        licences = "".join(file.read_text() for file in (DIST / "tools/licenses").iterdir())
        for name in ("LLVM", "Z3", "clap"):
            self.assertTrue(name in licences, name)
