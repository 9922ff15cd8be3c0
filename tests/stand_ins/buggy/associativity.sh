# `-` groups to the right.
sed -E 's/([a-z0-9]+) - ([a-z0-9]+ - [a-z0-9]+)([;)])/\1 - (\2)\3/' "$1" | "$LAMB" run --interp --lang babyduck -
