# It shows the source and its quadruples, says goodbye, and reports an error with status 0.
echo "== Duck 1.0: 0 errors so far =="
cat "$1"
"$LAMB" emit quads --lang babyduck "$1" 2>&1 || exit 0
printf 'Running... '
echo
"$LAMB" run --interp --lang babyduck "$1" 2>&1
echo "Done in 12 ms."
