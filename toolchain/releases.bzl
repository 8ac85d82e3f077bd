"""The published bundles. scripts/release.py adds each release's own entry to its archive."""

visibility("private")

# Version -> {"urls": [...], "sha256": "..."}
RELEASES = {}
