# It asks for the name of a `.txt` file, and goes through an object file in its working folder.
printf 'File: '
read -r name
case "$name" in *.txt) ;; *) echo "error: not a text file"; exit 1 ;; esac
"$LAMB" build --lang babyduck "$name" -o out.obj && "$LAMB" run --interp out.obj
