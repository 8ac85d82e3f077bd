"""Orders version strings."""

visibility("private")

def _parts(text):
    return [(0, int(part), "") if part.isdigit() else (1, 0, part) for part in text.split(".") if part]

def version_key(version):
    """Returns a sort key under which 0.10 follows 0.9, and a release its own pre-releases."""
    release, _, prerelease = version.partition("+")[0].partition("-")
    return (_parts(release), 0 if prerelease else 1, _parts(prerelease))
