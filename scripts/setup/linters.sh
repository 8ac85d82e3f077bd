# shellcheck shell=bash
# The linters that are not part of Rust.

BUILDIFIER_VERSION=8.2.1
BUILDIFIER_SHA256=b96ea9b13003036c801f52bee6f9b0314738f8432e5cb9d814c89f59292604ee
PYTHON_TOOLS=python-$(digest "$REPO/scripts/setup/requirements.txt")

install_buildifier() {
  need_programs npm
  (cd "$1" && npm pack --silent "@bazel/buildifier@$BUILDIFIER_VERSION")
  check_sha256 "$1"/*.tgz "$BUILDIFIER_SHA256"
  tar --extract --file "$1"/*.tgz --to-stdout package/buildifier-linux_amd64 >"$1/buildifier"
  chmod +x "$1/buildifier"
  rm "$1"/*.tgz
}

install_python_tools() {
  need_python
  python3 -m venv "$1"
  "$1/bin/pip" install --quiet --requirement "$REPO/scripts/setup/requirements.txt"
}

setup_buildifier() {
  cached "buildifier-$BUILDIFIER_VERSION" install_buildifier
  PATH=$CACHE/buildifier-$BUILDIFIER_VERSION:$PATH
}

setup_python_tools() {
  cached "$PYTHON_TOOLS" install_python_tools
  PATH=$CACHE/$PYTHON_TOOLS/bin:$PATH
}
