#!/usr/bin/env bash
# Runs the benchmarks in tests/benchmarks, and prints each one's table as Markdown.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"
source "$REPO/scripts/setup/linters.sh"
source "$REPO/scripts/setup/upstream.sh"

PARTS=(speed scaling quality rates feedback execution proofs front_end editor liberty)
OSU_CELLS=/usr/share/qflow/tech/osu018/osu018_stdcells.lib

usage() { die "usage: ./dev bench [--tools FOLDER] [--design NAME|FILE.x]... [PART...]; the parts are: ${PARTS[*]}"; }

tools=
designs=()
options=$(getopt --name dev --options '' --longoptions tools:,design: -- "$@") || usage
eval set -- "$options"
while [[ $1 != -- ]]; do
  case $1 in
    --tools) tools=$(realpath "$2") ;;
    --design) designs+=("$2") ;;
  esac
  shift 2
done
shift
(($# > 0)) || set -- "${PARTS[@]}"
for part; do
  [[ " ${PARTS[*]} " == *" $part "* ]] || usage
done

need_programs iverilog yosys sta=opensta verilator make
[[ -x /usr/bin/time ]] || apt_install "GNU time" time
[[ -e $OSU_CELLS ]] || apt_install "the OSU 180 nm cells, as $OSU_CELLS" qflow-tech-osu018
setup_upstream
if [[ -z $tools ]]; then
  "$REPO/dev" dist >&2
  tools=$REPO/dist/tools
fi

for part; do
  printf '## %s\n\n' "$part"
  if [[ $part == editor ]]; then
    (setup_python_tools && DSLX=$tools/dslx python3 -B "$REPO/tests/editor/benchmark.py")
  else
    DSLX_TOOLS=$tools "$UPSTREAM_PYTHON" -B "$REPO/tests/benchmarks/$part.py" "${designs[@]}"
  fi
  echo
done
