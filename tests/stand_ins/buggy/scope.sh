# A local with the name of a global is that global.
awk '/^var / { global = $0 } !(/^  var / && substr($0, 3) == global)' "$1" | "$LAMB" run --interp --lang babyduck -
