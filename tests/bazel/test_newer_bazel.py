"""The tests of the rules again, with the defaults of Bazel 8 and 9 as far as Bazel 7 has them."""

import unittest

import test_rules
import test_sources
from harness import bazel_major_version

NEWER_DEFAULTS = (
    # Bazel 8
    "--incompatible_disable_non_executable_java_binary",
    "--incompatible_disallow_empty_glob",
    "--incompatible_disallow_struct_provider_syntax",
    "--incompatible_modify_execution_info_additive",
    "--incompatible_no_implicit_watch_label",
    "--incompatible_use_plus_in_repo_names",
    "--nolegacy_external_runfiles",
    "--nolegacy_important_outputs",
    # Bazel 9
    "--incompatible_disable_native_repo_rules",
    "--incompatible_disable_target_provider_fields",
    "--incompatible_strict_action_env",
    # Two more that the Bazel Central Registry tries on a new module
    "--incompatible_config_setting_private_default_visibility",
    "--incompatible_disable_starlark_host_transitions",
)

only_on_bazel_7 = unittest.skipIf(bazel_major_version() > 7, "this Bazel has those defaults")


@only_on_bazel_7
class Rules(test_rules.Rules):
    flags = NEWER_DEFAULTS


@only_on_bazel_7
class Sources(test_sources.Sources):
    flags = NEWER_DEFAULTS


# The other tests of the extension unpack a bundle again and again, and meet no further flag.
SOURCES = [
    "test_an_override_runs_the_other_bundle",
    "test_download_only_fetches_only_when_used",
    "test_installed_only_needs_the_installation",
]


def load_tests(loader: unittest.TestLoader, *_: object) -> unittest.TestSuite:
    return unittest.TestSuite([loader.loadTestsFromTestCase(Rules), *map(Sources, SOURCES)])
