# A float literal loses its fraction.
sed -E 's/([0-9]+)\.[0-9]+/\1.0/g' "$1" | "$LAMB" run --interp --lang babyduck -
