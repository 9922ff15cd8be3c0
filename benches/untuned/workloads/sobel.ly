// Finds the edges in a picture with Sobel's filter, with another rectangle painted on it each round.
int : seed = 23;
int : picture[240, 320];
int : strength[240, 320];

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

func void : paint() {
  int : top = random(200);
  int : left = random(260);
  int : bottom = top + 1 + random(40);
  int : right = left + 1 + random(60);
  int : shade = random(256);
  int : col;
  while (top < bottom) {
    col = left;
    while (col < right) {
      picture[top, col] = shade;
      col = col + 1;
    }
    top = top + 1;
  }
}

func int : absolute(int : x) {
  if (x < 0) { ret -x; }
  ret x;
}

func int : across(int : row, int : col) {
  ret picture[row, col - 1] + 2 * picture[row, col] + picture[row, col + 1];
}

func int : down(int : row, int : col) {
  ret picture[row - 1, col] + 2 * picture[row, col] + picture[row + 1, col];
}

func void : filter(int : height, int : width) {
  int : row = 1;
  int : col;
  while (row < height - 1) {
    col = 1;
    while (col < width - 1) {
      strength[row, col] = absolute(across(row + 1, col) - across(row - 1, col))
        + absolute(down(row, col + 1) - down(row, col - 1));
      col = col + 1;
    }
    row = row + 1;
  }
}

func int : edgePixels(int : height, int : width, int : threshold) {
  int : count = 0;
  int : row = 0;
  int : col;
  while (row < height) {
    col = 0;
    while (col < width) {
      if (strength[row, col] > threshold) { count = count + 1; }
      col = col + 1;
    }
    row = row + 1;
  }
  ret count;
}

main {
  int : rounds = 800;
  int : total = 0;
  while (rounds > 0) {
    paint();
    filter(240, 320);
    total = total + edgePixels(240, 320, 200);
    rounds = rounds - 1;
  }
  out(total, "/n");
}
