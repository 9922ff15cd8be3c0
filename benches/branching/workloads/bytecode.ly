// A stack machine runs bytecode that adds up gcd(i, n) squared for i up to 30, a new n each round.
int : HALT = 0;  int : PUSH = 1;  int : LOAD = 2;   int : STORE = 3;  int : ADD = 4;
int : SUB = 5;   int : MUL = 6;   int : LESS = 7;   int : EQUAL = 8;  int : DUP = 9;
int : JUMP = 10; int : JZ = 11;   int : CALL = 12;  int : RETURN = 13;
int : ops[64];
int : args[64];
int : size = 0;
int : stack[32];
int : sp = 0;
int : memory[8];

func void : emit(int : op, int : arg) {
  ops[size] = op;
  args[size] = arg;
  size = size + 1;
}

func void : push(int : value) {
  stack[sp] = value;
  sp = sp + 1;
}

func int : pop() {
  sp = sp - 1;
  ret stack[sp];
}

func int : flag(bool : condition) {
  if (condition) { ret 1; }
  ret 0;
}

func int : execute() {
  int : pc = 0;
  int : op;
  int : arg;
  int : top;
  while (true) {
    op = ops[pc];
    arg = args[pc];
    pc = pc + 1;
    if (op == HALT) { ret pop(); }
    else if (op == PUSH) { push(arg); }
    else if (op == LOAD) { push(memory[arg]); }
    else if (op == STORE) { memory[arg] = pop(); }
    else if (op == ADD) { top = pop(); push(pop() + top); }
    else if (op == SUB) { top = pop(); push(pop() - top); }
    else if (op == MUL) { top = pop(); push(pop() * top); }
    else if (op == LESS) { top = pop(); push(flag(pop() < top)); }
    else if (op == EQUAL) { top = pop(); push(flag(pop() == top)); }
    else if (op == DUP) { top = pop(); push(top); push(top); }
    else if (op == JUMP) { pc = arg; }
    else if (op == JZ) { if (pop() == 0) { pc = arg; } }
    else if (op == CALL) { push(pc); pc = arg; }
    else if (op == RETURN) { top = pop(); pc = pop(); push(top); }
  }
}

// Memory holds n, i, the sum, and the two numbers of the gcd.
func void : assemble() {
  emit(PUSH, 30); emit(STORE, 1); emit(PUSH, 0); emit(STORE, 2);
  // The main loop starts at address 4.
  emit(LOAD, 0); emit(STORE, 3); emit(LOAD, 1); emit(STORE, 4); emit(CALL, 23);
  emit(DUP, 0); emit(MUL, 0); emit(LOAD, 2); emit(ADD, 0); emit(STORE, 2);
  emit(LOAD, 1); emit(PUSH, 1); emit(SUB, 0); emit(DUP, 0); emit(STORE, 1);
  emit(JZ, 21); emit(JUMP, 4); emit(LOAD, 2); emit(HALT, 0);
  // The gcd starts at address 23.
  emit(LOAD, 3); emit(LOAD, 4); emit(EQUAL, 0); emit(JZ, 29); emit(LOAD, 3); emit(RETURN, 0);
  emit(LOAD, 3); emit(LOAD, 4); emit(LESS, 0); emit(JZ, 38);
  emit(LOAD, 4); emit(LOAD, 3); emit(SUB, 0); emit(STORE, 4); emit(JUMP, 23);
  emit(LOAD, 3); emit(LOAD, 4); emit(SUB, 0); emit(STORE, 3); emit(JUMP, 23);
}

main {
  int : rounds = 1300;
  int : n = 1;
  int : total = 0;
  assemble();
  while (n <= rounds) {
    memory[0] = n;
    total = total + execute() * n;
    n = n + 1;
  }
  out(total, "/n");
}
