# `+` binds more tightly than a `*` after it.
sed -E 's/([a-z0-9]+ \+ [a-z0-9]+) \*/(\1) */' "$1" | "$LAMB" run --interp --lang babyduck -
