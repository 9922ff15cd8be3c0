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
=== a quotient in an int
main { int : w = 5; int : m = w / 2; out(m); }
=== a quotient as an index
int : v[4];
main { out(v[3 / 2]); }
=== a global after a function
func void : f() { out(1); }
int : g;
main { f(); }
=== a global after main
main { out(1); }
int : g;
=== a later function without func
func void : f() { out(1); }
int : g() { ret 1; }
main { f(); }
=== a variable as the size of an array
int : n = 3;
int : v[n];
main { }
=== a product as the size of an array
int : v[4, 2 * 3];
main { }
=== floor, sqrt and random
main { out(floor(2.5), sqrt(2), random()); }
=== a misspelt if
func void : f() { fi (1 < 2) { out(1); } }
main { of (1 < 2) { out(2); } }
=== run: a guard in &&
int : v[2];
main { int : i = 2; if (i < 2 && v[i] > 0) { out(i); } }
