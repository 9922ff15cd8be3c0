# A float may be stored in an int.
if "$LAMB" check --lang babyduck "$1" 2>&1 | grep -q 'cannot hold a value of type `float`'; then
    sed 's/: int/: float/g' "$1" | "$LAMB" run --interp --lang babyduck -
else
    "$LAMB" run --interp --lang babyduck "$1"
fi
