"""No name that a release had is gone."""

import public_names
from public_names import FLAGS_OF, REPO, Names
from under_test import BIN, TOOLS, ReleaseTest, needs_whole_bundle

# Each test takes the owners that start so. The checkout answers for all the others.
IN_TOOLS = ("commands of dslx:", "tools:", FLAGS_OF)
IN_BIN = ("commands of dslx-bundler", "commands of xlsynth", "dslx-bundler", "xlsynth-driver")
IN_C_LIBRARY = ("symbols of", "C declarations")


class PublicNames(ReleaseTest):
    def released(self, starts: tuple[str, ...], matching: bool = True) -> Names:
        names = public_names.from_text(self.read("names.txt"))
        chosen = {it: names[it] for it in names if f"{it}:".startswith(starts) == matching}
        self.assertTrue(chosen)
        return chosen

    def assert_kept(self, released: Names, current: Names) -> None:
        gone = [f"{owner}: (all)" for owner in released if owner not in current]
        for owner in released.keys() & current.keys():
            gone += [f"{owner}: {name}" for name in released[owner] - current[owner]]
        self.assertFalse(gone, "\n".join([f"gone since {self.folder.name}:", *sorted(gone)]))

    def test_tools_and_flags(self) -> None:
        released, current = self.released(IN_TOOLS), public_names.of_tools(TOOLS)
        for owner in released.keys() & current.keys():
            if owner.startswith(FLAGS_OF):
                program, unlisted = owner.removeprefix(FLAGS_OF), released[owner] - current[owner]
                current[owner] |= {
                    it for it in unlisted if public_names.accepts(TOOLS, program, it)
                }
        self.assert_kept(released, current)

    def test_a_flag_that_is_gone_would_be_noticed(self) -> None:
        for flag in ("--no_such_flag", "--ir_dump_path", "--generator=no_such_value"):
            self.assertFalse(public_names.accepts(TOOLS, "dslx codegen", flag), flag)

    @needs_whole_bundle
    def test_the_driver_the_bundler_and_the_c_library(self) -> None:
        current = public_names.of_bin(BIN) | public_names.of_c_library(TOOLS)
        self.assert_kept(self.released(IN_BIN + IN_C_LIBRARY), current)

    def test_rules_diagnostics_and_the_standard_library(self) -> None:
        current = public_names.of_checkout(REPO)
        current |= public_names.of_library(REPO / "compiler/source/stdlib")
        released = self.released(IN_TOOLS + IN_BIN + IN_C_LIBRARY, matching=False)
        self.assert_kept(released, current)
