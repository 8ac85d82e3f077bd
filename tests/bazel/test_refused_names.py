"""The names of upstream's rules that ours lack. project/upstream_names has the rest."""

import json
import sys
import unittest

from harness import REPO, run

# By the owner that each would have in scripts/rule_names.py.
REFUSED = {
    "load //:rules.bzl": """
        sha256sum_test xls_cc_embed_data xls_cc_ir xls_cc_verilog xls_dslx_to_verilog_package
        xls_ir_jit_wrapper
    """,
    "extension xls.toolchain": """
        allow_xls_pin_mismatch emit_resolved_identity xls_git_revision xlsynth_driver_git_revision
    """,
}
# These load, and fail with their reason if they ask for anything.
REFUSED_WHEN_SET = ["enable_llvm_coverage", "synthesizer_linear_interpolation_factor"]
WITHOUT_EFFECT = [
    "enable_generated_file",
    "enable_presubmit_generated_file",
    "jit_namespace",
    "jobs",
    "opt_ir",
    "pass_pipeline",
]


class RefusedNames(unittest.TestCase):
    def test_the_manual_has_each_one_and_the_rules_do_not(self) -> None:
        ours = json.loads(run(sys.executable, "-B", REPO / "scripts/rule_names.py", REPO))
        manual = (REPO / "docs/migration.md").read_text()
        for owner, names in REFUSED.items():
            self.assertFalse(set(names.split()) & set(ours[owner]))
        for name in " ".join(REFUSED.values()).split() + REFUSED_WHEN_SET + WITHOUT_EFFECT:
            self.assertTrue(f"`{name}`" in manual, name)
