// Ranks web pages by repeatedly sharing rank along their links, with some pages rewritten each round.
int : seed = 29;
int : linkCount[2000];
int : links[2000, 8];
float : rank[2000];
float : received[2000];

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

func void : rewrite(int : page) {
  int : i = 0;
  linkCount[page] = 1 + random(8);
  while (i < linkCount[page]) {
    links[page, i] = random(len(rank));
    i = i + 1;
  }
}

func float : absolute(float : x) {
  if (x < 0.0) { ret -x; }
  ret x;
}

func float : iterate(int : n) {
  float : change = 0.0;
  float : share;
  float : updated;
  int : page = 0;
  int : i;
  while (page < n) {
    share = rank[page] / linkCount[page];
    i = 0;
    while (i < linkCount[page]) {
      received[links[page, i]] = received[links[page, i]] + share;
      i = i + 1;
    }
    page = page + 1;
  }
  page = 0;
  while (page < n) {
    updated = 0.15 / n + 0.85 * received[page];
    change = change + absolute(updated - rank[page]);
    rank[page] = updated;
    received[page] = 0.0;
    page = page + 1;
  }
  ret change;
}

main {
  int : rounds = 500;
  int : n = len(rank);
  int : total = 0;
  int : i = 0;
  while (i < n) {
    rewrite(i);
    i = i + 1;
  }
  while (rounds > 0) {
    i = 0;
    while (i < 10) {
      rewrite(random(n));
      i = i + 1;
    }
    i = 0;
    while (i < n) {
      rank[i] = 1 / n;
      i = i + 1;
    }
    while (iterate(n) > 1e-9) { total = total + 1; }
    i = 0;
    while (i < n) {
      if (rank[i] > 1 / n) { total = total + i; }
      i = i + 1;
    }
    rounds = rounds - 1;
  }
  out(total, "/n");
}
