# Two arguments arrive in the wrong order.
sed -E '/print/!s/^( *[a-z]+)\(([^,()]+), ([^,()]+)\);/\1(\3, \2);/' "$1" | "$LAMB" run --interp --lang babyduck -
