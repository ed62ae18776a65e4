#!/usr/bin/env bash
# describe.sh PROGRAM FOLDER: writes the man page and the shell completions from the program's own
# --help, so that they cannot stray from it.
set -euo pipefail
program=$1
folder=$2
here=$(dirname "${BASH_SOURCE[0]}")

# Each command's help after a line `@ WORDS`, and then that of the commands that it lists.
walk() {
    local help name
    help=$("$program" "$@" --help </dev/null)
    printf '@ %s\n%s\n' "$*" "$help"
    sed -n '/^Commands:$/,/^$/s/^  \([a-z-]*\) .*/\1/p' <<<"$help" | while read -r name; do
        walk "$@" "$name"
    done
}

mkdir -p "$folder"
all=$(walk)
version=$("$program" --version)
for pair in man:caspian.1 bash:caspian.bash zsh:_caspian fish:caspian.fish; do
    awk -v version="$version" -f "$here/help.awk" -f "$here/${pair%:*}.awk" <<<"$all" \
        >"$folder/${pair#*:}"
done
