// Runs random code on a machine with four registers and 24 operations, from a new start each round.
int : ops[300];
int : args[300];
int : memory[8];
int : seed = 7;

// Gives a number from 0 to n - 1.
func int : random(int : n) {
  int : result = 0;
  seed = seed * 23;
  while (seed >= 1000000007) { seed = seed - 1000000007; }
  while ((result + 1) * 1000000007 <= seed * n) { result = result + 1; }
  ret result;
}

func int : execute(int : a) {
  int : b = 0;
  int : c = 0;
  int : d = 0;
  int : pc = 0;
  int : op;
  int : arg;
  memory[0] = a;
  while (pc < 300) {
    op = ops[pc];
    arg = args[pc];
    if (op == 0) { a = arg; }
    else if (op == 1) { b = arg; }
    else if (op == 2) { c = arg; }
    else if (op == 3) { d = arg; }
    else if (op == 4) { a = a + arg; }
    else if (op == 5) { b = b + arg; }
    else if (op == 6) { c = c + arg; }
    else if (op == 7) { d = d + arg; }
    else if (op == 8) { a = b; }
    else if (op == 9) { b = c; }
    else if (op == 10) { c = d; }
    else if (op == 11) { d = a; }
    else if (op == 12) { a = c - arg; }
    else if (op == 13) { b = d - arg; }
    else if (op == 14) { c = a - arg; }
    else if (op == 15) { d = b - arg; }
    else if (op == 16) { memory[arg] = a; }
    else if (op == 17) { memory[arg] = b; }
    else if (op == 18) { memory[arg] = c; }
    else if (op == 19) { memory[arg] = d; }
    else if (op == 20) { a = memory[arg]; }
    else if (op == 21) { b = memory[arg]; }
    else if (op == 22) { c = memory[arg]; }
    else if (op == 23) { d = memory[arg]; }
    pc = pc + 1;
  }
  ret a + b + c + d + memory[1];
}

main {
  int : i = 0;
  int : total = 0;
  while (i < 300) {
    ops[i] = random(24);
    args[i] = random(8);
    i = i + 1;
  }
  i = 0;
  while (i < 300000) {
    total = total + execute(i) + i;
    i = i + 1;
  }
  out(total, "/n");
}
