# All calls of a recursive function share its locals.
awk '{ lines[NR] = $0 }
     /^void / { split($2, header, "("); name = header[1]; locals = 0 }
     /^main/ { name = "" }
     /^  var / { locals = NR }
     name != "" && locals && $1 ~ "^" name "\\(" { shared = shared lines[locals]; lines[locals] = "" }
     END { lines[1] = lines[1] shared; for (at = 1; at <= NR; at++) print lines[at] }' "$1" | "$LAMB" run --interp --lang babyduck -
