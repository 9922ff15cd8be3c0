// Finds the nearest shop to each corner of a street grid with a k-d tree, new shops each round.
int : seed = 11;
// Shops are numbered from 1, and 0 stands for an empty tree.
int : place[501, 2];
int : left[501];
int : right[501];
int : wanted[2];
int : best;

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

func int : add(int : node, int : shop, int : axis) {
  if (node == 0) {
    left[shop] = 0;
    right[shop] = 0;
    ret shop;
  }
  if (place[shop, axis] < place[node, axis]) {
    left[node] = add(left[node], shop, 1 - axis);
  } else {
    right[node] = add(right[node], shop, 1 - axis);
  }
  ret node;
}

func int : square(int : x) {
  ret x * x;
}

func int : distance(int : shop) {
  ret square(place[shop, 0] - wanted[0]) + square(place[shop, 1] - wanted[1]);
}

func void : search(int : node, int : axis) {
  int : gap;
  if (node == 0) { ret; }
  if (distance(node) < best) { best = distance(node); }
  gap = wanted[axis] - place[node, axis];
  if (gap < 0) {
    search(left[node], 1 - axis);
    if (square(gap) < best) { search(right[node], 1 - axis); }
  } else {
    search(right[node], 1 - axis);
    if (square(gap) < best) { search(left[node], 1 - axis); }
  }
}

func int : nearest(int : root, int : x, int : y) {
  wanted[0] = x;
  wanted[1] = y;
  best = 1000000000;
  search(root, 0);
  ret best;
}

main {
  int : rounds = 68;
  int : total = 0;
  int : root;
  int : shop;
  int : x;
  int : y;
  while (rounds > 0) {
    root = 0;
    shop = 1;
    while (shop < len(left)) {
      place[shop, 0] = random(3000);
      place[shop, 1] = random(3000);
      root = add(root, shop, 0);
      shop = shop + 1;
    }
    x = 0;
    while (x < 3000) {
      y = 0;
      while (y < 3000) {
        total = total + nearest(root, x, y);
        y = y + 20;
      }
      x = x + 20;
    }
    rounds = rounds - 1;
  }
  out(total, "/n");
}
