// The edit distance between strands of four letters, with the whole table kept.
int : first[600];
int : second[600];
int : table[601, 601];
int : seed = 11;

func int : letter() {
  seed = seed * 5;
  while (seed >= 999983) {
    seed = seed - 999983;
  }
  if (seed < 250000) { ret 0; }
  if (seed < 500000) { ret 1; }
  if (seed < 750000) { ret 2; }
  ret 3;
}

func int : smaller(int : a, int : b) {
  if (a < b) {
    ret a;
  }
  ret b;
}

func int : distance(int : n, int : m) {
  int : i = 0;
  int : j = 0;
  int : cost;
  while (i <= n) {
    table[i, 0] = i;
    i = i + 1;
  }
  while (j <= m) {
    table[0, j] = j;
    j = j + 1;
  }
  i = 1;
  while (i <= n) {
    j = 1;
    while (j <= m) {
      cost = 1;
      if (first[i - 1] == second[j - 1]) {
        cost = 0;
      }
      table[i, j] = smaller(smaller(table[i - 1, j] + 1, table[i, j - 1] + 1), table[i - 1, j - 1] + cost);
      j = j + 1;
    }
    i = i + 1;
  }
  ret table[n, m];
}

main {
  int : rounds = 400;
  int : round = 0;
  int : total = 0;
  int : i;
  while (round < rounds) {
    i = 0;
    while (i < len(first)) {
      first[i] = letter();
      second[i] = letter();
      i = i + 1;
    }
    total = total + distance(600, 600) * (round + 1);
    round = round + 1;
  }
  out(total, "/n");
}
