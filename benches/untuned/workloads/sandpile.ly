// Topples a sandpile until it is stable, with a heap of grains dropped on a new place each round.
int : seed = 37;
// Grains that reach the border stay there and are out of the game.
int : grains[66, 66];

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

func void : topple(int : row, int : col) {
  grains[row, col] = grains[row, col] - 4;
  grains[row - 1, col] = grains[row - 1, col] + 1;
  grains[row + 1, col] = grains[row + 1, col] + 1;
  grains[row, col - 1] = grains[row, col - 1] + 1;
  grains[row, col + 1] = grains[row, col + 1] + 1;
}

func int : sweep(int : n) {
  int : toppled = 0;
  int : row = 1;
  int : col;
  while (row <= n) {
    col = 1;
    while (col <= n) {
      if (grains[row, col] >= 4) {
        topple(row, col);
        toppled = toppled + 1;
      }
      col = col + 1;
    }
    row = row + 1;
  }
  ret toppled;
}

func int : avalanche(int : n) {
  int : size = 0;
  int : toppled = sweep(n);
  while (toppled > 0) {
    size = size + toppled;
    toppled = sweep(n);
  }
  ret size;
}

main {
  int : rounds = 300;
  int : n = 64;
  int : total = 0;
  int : row;
  int : col;
  while (rounds > 0) {
    row = 1 + random(n);
    col = 1 + random(n);
    grains[row, col] = grains[row, col] + 50 + random(100);
    total = total + avalanche(n) * rounds;
    rounds = rounds - 1;
  }
  out(total, "/n");
}
