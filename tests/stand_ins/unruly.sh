# It is sound, but for one case each it hangs, floods, or reads for ever. It also forks and litters.
echo litter > left-behind.txt
grep -q 'print(42)' "$1" && exec sleep 1000
grep -q 'print(0)' "$1" && exec yes
grep -q 'print(7)' "$1" && while :; do read -r line; done
grep -q 'print(3)' "$1" && sleep 1000 &
"$LAMB" run --interp --lang babyduck "$1"
