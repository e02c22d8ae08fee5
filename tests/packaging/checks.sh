# shellcheck shell=bash disable=SC2034 # The scripts beside this one use the variables.

find_rings=(cycles --ratio 0.9:1.1 --time-order --window 3d)
sample_rings='2
car-wash,offshore-trust,casino,shell-imports
art-dealer,offshore-trust,casino,shell-imports,consultancy'

fail() {
  echo "FAILED: $1" >&2
  exit 1
}

# expect CLAIM OUTPUT COMMAND...: the command must succeed, and print exactly that.
expect() {
  local output
  output=$("${@:3}") || fail "$1: exit status $?"
  [[ $output == "$2" ]] || fail "$1: got \"$output\""
  echo "ok: $1"
}
