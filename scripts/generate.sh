#!/usr/bin/env bash
# Rewrites what is checked in but derived: all parts, or those that are named.
set -euo pipefail
source "$(dirname "$0")/setup/base.sh"

PARTS=(reference frozen snapshots)

usage() { die "usage: ./dev generate [--profile P | --bundle FOLDER] [PART...]; the parts are: ${PARTS[*]}"; }

generate_reference() {
  local reference
  need_python
  reference=$(python3 -B "$REPO/scripts/rule_reference.py")
  echo "$reference" >"$REPO/docs/rules.md"
  reference=$(python3 -B "$REPO/scripts/library_reference.py")
  echo "$reference" >"$REPO/docs/library.md"
}

generate_snapshots() {
  UPDATE_EXPECT=1 "$REPO/dev" test cargo
}

# Runs in a tree of links to the checkout, so that dist/ stays as it is whichever bundle is used.
generate_frozen() (
  mkdir -p "$TARGET"
  tree=$(mktemp --directory "$TARGET/generate.XXXXXX")
  trap 'chmod -R u+w "$tree" && rm -rf "$tree"' EXIT
  if [[ -n $bundle ]]; then
    ln -s "$bundle" "$tree/dist"
  else
    "$REPO/dev" dist --profile "$profile" --output "$tree/dist"
  fi
  ln -s "$REPO"/{*.bazel,*.bzl,config,rules,toolchain,xls} "$tree"
  cp --recursive --symbolic-link "$REPO/examples" "$tree"
  cd "$tree/examples"
  rm -f bazel-* MODULE.bazel.lock

  bazel() { "$REPO/dev" bazel --output_base="$tree/output" "$@"; }
  trap 'bazel shutdown; chmod -R u+w "$tree" && rm -rf "$tree"' EXIT
  targets=$(bazel query 'filter("\.update$", //...)')
  for target in $targets; do
    bazel run --ui_event_filters=-info --noshow_progress "$target"
  done
)

profile=dev
bundle=
options=$(getopt --name dev --options '' --longoptions profile:,bundle: -- "$@") || usage
eval set -- "$options"
while [[ $1 != -- ]]; do
  case $1 in
    --profile) profile=$2 ;;
    --bundle) bundle=$(realpath "$2") ;;
  esac
  shift 2
done
shift
[[ -z $bundle || -e $bundle/tools/bundle.json ]] || die "$bundle is not laid out like dist/"
(($# > 0)) || set -- "${PARTS[@]}"
for part; do
  [[ " ${PARTS[*]} " == *" $part "* ]] || usage
done
for part; do
  "generate_$part"
done
