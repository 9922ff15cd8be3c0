// Finds the strongly connected components of a graph by Tarjan's method, with some edges moved each round.
int : seed = 7;
int : degree[5000];
int : target[5000, 3];
int : order[5000];
int : low[5000];
bool : waiting[5000];
int : stack[5000];
int : top;
int : clock;
int : score;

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

func void : rewire(int : v) {
  int : i = 0;
  degree[v] = random(4);
  while (i < degree[v]) {
    target[v, i] = random(len(degree));
    i = i + 1;
  }
}

func int : smaller(int : a, int : b) {
  if (a < b) { ret a; }
  ret b;
}

func void : collect(int : root) {
  int : size = 0;
  while (waiting[root]) {
    top = top - 1;
    waiting[stack[top]] = false;
    size = size + 1;
  }
  score = score + size * size + root;
}

func void : visit(int : v) {
  int : i = 0;
  int : w;
  clock = clock + 1;
  order[v] = clock;
  low[v] = clock;
  stack[top] = v;
  top = top + 1;
  waiting[v] = true;
  while (i < degree[v]) {
    w = target[v, i];
    if (order[w] == 0) {
      visit(w);
      low[v] = smaller(low[v], low[w]);
    } else if (waiting[w]) {
      low[v] = smaller(low[v], order[w]);
    }
    i = i + 1;
  }
  if (low[v] == order[v]) { collect(v); }
}

main {
  int : rounds = 2800;
  int : v = 0;
  while (v < len(degree)) {
    rewire(v);
    v = v + 1;
  }
  while (rounds > 0) {
    v = 0;
    while (v < 5) {
      rewire(random(len(degree)));
      v = v + 1;
    }
    fill("zeros", order);
    clock = 0;
    v = 0;
    while (v < len(degree)) {
      if (order[v] == 0) { visit(v); }
      v = v + 1;
    }
    rounds = rounds - 1;
  }
  out(score, "/n");
}
