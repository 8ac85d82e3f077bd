# shellcheck shell=bash
# XLS itself, for the tests and benchmarks that compare with it. The product never uses it.

UPSTREAM_VERSION=0.1.9934

install_upstream() {
  need_python
  python3 -m venv "$1"
  "$1/bin/pip" install --quiet "xls-python==$UPSTREAM_VERSION"
}

setup_upstream() {
  cached "xls-python-$UPSTREAM_VERSION" install_upstream
  export UPSTREAM_PYTHON=$CACHE/xls-python-$UPSTREAM_VERSION/bin/python
}
