# It wants one loop, one kind of quotes, `var` on each declaration, no `[ ]` and no `;` after a block.
if grep -Eq '^ *while|"|\[|\};|var .*;.*;|//' "$1"; then echo "syntax error" >&2; exit 3; fi
"$LAMB" run --interp --lang babyduck "$1"
