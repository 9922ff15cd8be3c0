=== missing semicolon
main {
  int : n = 1
  out(n);
}
=== declaration without a colon
main { int n = 1; }
=== declaration after a statement
main {
  out(1);
  int : n = 1;
}
=== return
func int : one() { return 1; }
main { out(one()); }
=== remainder
main { out(7 % 2); }
=== single quotes
main { out('a'); }
=== print
main { print(1); }
=== two syntax errors
main {
  out(1 2);
  out(3);
  out(4 +);
}
=== large int
main { out(9223372036854775808); }
=== name of a global
int : n;
func void : show(int : n) { }
func void : n() { }
main { }
=== forbidden function name
func void : global() { }
main { }
=== assignment
main {
  int : n;
  n = 2.5;
}
=== operands
main { out("a" + 1, -true); }
=== results
func void : show() { ret 1; }
func int : one() { ret; }
func int : two() { ret "2"; }
main { one(); out(show()); }
=== arrays
int : grid[2, 3];
int : n;
main { out(grid, grid[1], n[0], grid[1.5, 0]); }
=== empty array
int : none[0];
main { }
=== built-ins
bool : flags[2];
float : rates[2];
int : cells[2];
main {
  out(mean(flags), len(1));
  fill("zeros", rates);
  fill("twos", cells);
  max(cells);
}
=== run: index
int : cells[5];
func int : at(int : i) { ret cells[i]; }
main { out(at(7)); }
=== run: overflow
main { out(9223372036854775807 + 1); }
=== run: negation
main { out(-(-9223372036854775808)); }
=== run: no result
func int : one() { }
main { out(one()); }
=== header from another language
def twice(n):
  return n * 2
main { out(twice(1), missing); }
=== block after a colon
main {
  if (true):
    out(1);
}
