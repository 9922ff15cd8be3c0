# It has 32-bit ints, float quotients, `True` and `False`, and no typed functions or `<=`.
set -o pipefail
if grep -Eiq '\bret|regresa|<=|[3-9][0-9]{9}' "$1"; then echo "syntax error" >&2; exit 1; fi
sed -E 's| / | * 1.0 / |g' "$1" | "$LAMB" run --interp --lang babyduck - | sed 's/^true$/True/; s/^false$/False/'
