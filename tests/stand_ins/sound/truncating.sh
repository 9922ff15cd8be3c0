# A quotient of two int literals loses its fraction, even where it is used as a float.
perl -pe 's|\((\d+) / ([1-9]\d*)\)|"(" . int($1 / $2) . ")"|ge; s|= (\d+) / ([1-9]\d*);|"= " . int($1 / $2) . ";"|ge' "$1" |
    "$LAMB" run --interp --lang babyduck -
