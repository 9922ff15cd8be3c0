// Finds the cheapest order in which to multiply a chain of matrices, with new sizes each round.
int : seed = 31;
// Matrix i has size[i] rows and size[i + 1] columns.
int : size[151];
int : cost[150, 150];
int : cut[150, 150];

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

func void : solve(int : first, int : last) {
  int : k = first;
  int : price;
  cost[first, last] = 1000000000000;
  while (k < last) {
    price = cost[first, k] + cost[k + 1, last] + size[first] * size[k + 1] * size[last + 1];
    if (price < cost[first, last]) {
      cost[first, last] = price;
      cut[first, last] = k;
    }
    k = k + 1;
  }
}

func int : cheapest(int : n) {
  int : span = 1;
  int : first;
  while (span < n) {
    first = 0;
    while (first + span < n) {
      solve(first, first + span);
      first = first + 1;
    }
    span = span + 1;
  }
  ret cost[0, n - 1];
}

func int : bracketDepths(int : first, int : last, int : depth) {
  if (first == last) { ret depth; }
  ret bracketDepths(first, cut[first, last], depth + 1) + bracketDepths(cut[first, last] + 1, last, depth + 1);
}

main {
  int : rounds = 200;
  int : n = len(size) - 1;
  int : total = 0;
  int : i;
  while (rounds > 0) {
    i = 0;
    while (i <= n) {
      size[i] = 5 + random(95);
      i = i + 1;
    }
    total = total + cheapest(n);
    total = total + bracketDepths(0, n - 1, 0);
    rounds = rounds - 1;
  }
  out(total, "/n");
}
