// The shortest paths between all pairs of towns, by Floyd and Warshall's method.
int : dist[250, 250];
int : seed = 7;

func int : next() {
  seed = seed * 5;
  while (seed >= 999983) {
    seed = seed - 999983;
  }
  ret seed;
}

func void : build(int : n) {
  int : i = 0;
  int : j;
  while (i < n) {
    j = 0;
    while (j < n) {
      if (i == j) {
        dist[i, j] = 0;
      } else if (next() < 100000) {
        dist[i, j] = next();
      } else {
        dist[i, j] = 1000000000;
      }
      j = j + 1;
    }
    i = i + 1;
  }
}

func void : shorten(int : n) {
  int : k = 0;
  int : i;
  int : j;
  while (k < n) {
    i = 0;
    while (i < n) {
      j = 0;
      while (j < n) {
        if (dist[i, k] + dist[k, j] < dist[i, j]) {
          dist[i, j] = dist[i, k] + dist[k, j];
        }
        j = j + 1;
      }
      i = i + 1;
    }
    k = k + 1;
  }
}

main {
  int : n = 250;
  int : rounds = 16;
  int : total = 0;
  int : i;
  int : j;
  while (rounds > 0) {
    build(n);
    shorten(n);
    i = 0;
    while (i < n) {
      j = 0;
      while (j < n) {
        total = total + dist[i, j];
        j = j + 1;
      }
      i = i + 1;
    }
    rounds = rounds - 1;
  }
  out(total, "/n");
}
