// The 0/1 knapsack, by dynamic programming over one row.
int : best[20001];

func int : solve(int : items, int : capacity, int : seed) {
  int : room = 0;
  int : weight = 0;
  int : value = 0;
  while (room <= capacity) {
    best[room] = 0;
    room = room + 1;
  }
  while (items > 0) {
    seed = seed * 5;
    while (seed >= 997) {
      seed = seed - 997;
    }
    weight = seed + 1;
    value = seed + items;
    room = capacity;
    while (room >= weight) {
      if (best[room - weight] + value > best[room]) {
        best[room] = best[room - weight] + value;
      }
      room = room - 1;
    }
    items = items - 1;
  }
  ret best[capacity];
}

main {
  int : rounds = 40;
  int : total = 0;
  while (rounds > 0) {
    total = total + solve(500, 20000 - rounds, rounds);
    rounds = rounds - 1;
  }
  out(total, "/n");
}
