// Interprets syntax trees with variables, assignments and conditionals, a new tree each round.
int : seed = 5;
// The kinds are 0 number, 1 variable, 2 sum, 3 difference, 4 larger, 5 assignment and 6 conditional.
int : kind[4000];
int : value[4000];
int : child[4000, 3];
int : nodes;
int : variables[4];

func int : remainder(int : a, int : b) {
  if (a < b) { ret a; }
  a = remainder(a, 2 * b);
  if (a >= b) { ret a - b; }
  ret a;
}

func int : random(int : limit) {
  seed = remainder(seed * 2027, 999983);
  ret remainder(seed, limit);
}

func int : build(int : depth) {
  int : node = nodes;
  nodes = nodes + 1;
  if (depth == 0) {
    kind[node] = random(2);
  } else {
    kind[node] = 2 + random(5);
    child[node, 0] = build(depth - 1);
    if (kind[node] != 5) { child[node, 1] = build(depth - 1); }
    if (kind[node] == 6) { child[node, 2] = build(depth - 1); }
  }
  if (kind[node] == 0) {
    value[node] = random(1000);
  } else if (kind[node] == 1 || kind[node] == 5) {
    value[node] = random(4);
  }
  ret node;
}

func int : wrap(int : x) {
  if (x < 0) { ret x + 1000; }
  if (x >= 1000) { ret x - 1000; }
  ret x;
}

func int : larger(int : a, int : b) {
  if (a > b) { ret a; }
  ret b;
}

func int : evaluate(int : node) {
  int : k = kind[node];
  if (k == 0) {
    ret value[node];
  } else if (k == 1) {
    ret variables[value[node]];
  } else if (k == 2) {
    ret wrap(evaluate(child[node, 0]) + evaluate(child[node, 1]));
  } else if (k == 3) {
    ret wrap(evaluate(child[node, 0]) - evaluate(child[node, 1]));
  } else if (k == 4) {
    ret larger(evaluate(child[node, 0]), evaluate(child[node, 1]));
  } else if (k == 5) {
    variables[value[node]] = evaluate(child[node, 0]);
    ret variables[value[node]];
  }
  if (evaluate(child[node, 0]) < 500) { ret evaluate(child[node, 1]); }
  ret evaluate(child[node, 2]);
}

main {
  int : rounds = 400;
  int : total = 0;
  int : root;
  int : input;
  while (rounds > 0) {
    nodes = 0;
    root = build(7);
    input = 0;
    while (input < 1000) {
      variables[0] = input;
      total = total + evaluate(root);
      input = input + 1;
    }
    rounds = rounds - 1;
  }
  out(total, "/n");
}
