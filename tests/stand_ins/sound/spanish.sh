# It takes only Patito without the braces of `inicio`, and writes nothing between items.
set -o pipefail
if ! grep -q '^inicio$' "$1"; then echo "Error de sintaxis" >&2; exit 1; fi
sed -E '/^ *(print|escribe)\(/{/\(.*[a-z]\(/!s/, /, "|", /g;}' "$1" | "$LAMB" run --interp --lang babyduck - | sed 's/ | //g'
