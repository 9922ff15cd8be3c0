# The jump over `else` is missing.
sed -E '/else if/s/.*/@/; s/\} else \{/}; if (1 < 2) {/' "$1" | "$LAMB" run --interp --lang babyduck -
