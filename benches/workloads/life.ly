// Conway's game of life on a grid with a dead border.
int : now[202, 202];
int : next[202, 202];

func int : neighbours(int : r, int : c) {
  ret now[r - 1, c - 1] + now[r - 1, c] + now[r - 1, c + 1] + now[r, c - 1] + now[r, c + 1]
    + now[r + 1, c - 1] + now[r + 1, c] + now[r + 1, c + 1];
}

main {
  int : steps = 2000;
  int : seed = 1;
  int : r = 1;
  int : c = 0;
  int : n = 0;
  int : total = 0;
  while (r <= 200) {
    c = 1;
    while (c <= 200) {
      seed = seed * 5;
      while (seed >= 999983) {
        seed = seed - 999983;
      }
      if (seed < 400000) {
        now[r, c] = 1;
      }
      c = c + 1;
    }
    r = r + 1;
  }
  while (steps > 0) {
    r = 1;
    while (r <= 200) {
      c = 1;
      while (c <= 200) {
        n = neighbours(r, c);
        if (n == 3 || (n == 2 && now[r, c] == 1)) {
          next[r, c] = 1;
        } else {
          next[r, c] = 0;
        }
        c = c + 1;
      }
      r = r + 1;
    }
    r = 1;
    while (r <= 200) {
      c = 1;
      while (c <= 200) {
        now[r, c] = next[r, c];
        total = total + next[r, c];
        c = c + 1;
      }
      r = r + 1;
    }
    steps = steps - 1;
  }
  out(total, "/n");
}
