# It crashes on a loop inside a loop.
if grep -q '^  while' "$1" && grep -q '^    while' "$1"; then kill -SEGV $$; fi
"$LAMB" run --interp --lang babyduck "$1"
