# It numbers its lines, and writes each item on one of its own.
set -o pipefail
sed -E '/^ *(print|escribe)\(/{/\(.*[a-z]\(/!s/, /, "|", /g;}' "$1" | "$LAMB" run --interp --lang babyduck - |
    awk '{ count = split($0, items, / \| /); for (at = 1; at <= count; at++) print "[" ++line "] out: " items[at] }'
