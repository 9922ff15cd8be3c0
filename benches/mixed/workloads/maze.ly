// Breadth-first search through a grid with scattered walls.
bool : wall[200, 200];
int : steps[200, 200];
int : rows[40000];
int : cols[40000];
int : down[4];
int : right[4];

func int : explore(int : n, int : row, int : col) {
  int : head = 0;
  int : tail = 1;
  int : sum = 0;
  int : d;
  int : r;
  int : c;
  fill("zeros", steps);
  // The start counts as one step, so that zero can mean unvisited.
  steps[row, col] = 1;
  rows[0] = row;
  cols[0] = col;
  while (head < tail) {
    row = rows[head];
    col = cols[head];
    head = head + 1;
    sum = sum + steps[row, col];
    d = 0;
    while (d < 4) {
      r = row + down[d];
      c = col + right[d];
      if (r >= 0 && r < n && c >= 0 && c < n) {
        if (!wall[r, c] && steps[r, c] == 0) {
          steps[r, c] = steps[row, col] + 1;
          rows[tail] = r;
          cols[tail] = c;
          tail = tail + 1;
        }
      }
      d = d + 1;
    }
  }
  ret sum;
}

main {
  int : n = 200;
  int : seed = 13;
  int : total = 0;
  int : i = 0;
  int : j;
  down[0] = -1;
  down[1] = 1;
  right[2] = -1;
  right[3] = 1;
  while (i < n) {
    j = 0;
    while (j < n) {
      seed = seed * 5;
      while (seed >= 999983) {
        seed = seed - 999983;
      }
      wall[i, j] = seed < 180000;
      j = j + 1;
    }
    i = i + 1;
  }
  i = 0;
  while (i < n) {
    j = 0;
    while (j < n) {
      if (!wall[i, j]) {
        total = total + explore(n, i, j);
      }
      j = j + 10;
    }
    i = i + 8;
  }
  out(total, "/n");
}
