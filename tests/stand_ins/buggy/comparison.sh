# `<` also holds for equal values.
sed -E 's/ < / <= /' "$1" | "$LAMB" run --interp --lang babyduck -
