"""The repository that tells the rules what this Bazel does. Only a repository rule sees its version."""

def _bazel_version_impl(ctx):
    # A Bazel that was built from source, as Debian's 7 is, has no version.
    major = native.bazel_version.partition(".")[0]
    ctx.file("BUILD.bazel")
    ctx.file("features.bzl", "TESTS_INHERIT_THE_RULES_PLATFORM = {}\n".format(not major.isdigit() or int(major) < 9))

bazel_version = repository_rule(implementation = _bazel_version_impl, local = True)
