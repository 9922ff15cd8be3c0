// Heap sort of pseudo-random numbers.
int : a[50000];

func void : swap(int : i, int : j) {
  int : kept = a[i];
  a[i] = a[j];
  a[j] = kept;
}

func void : sink(int : root, int : size) {
  int : child = 2 * root + 1;
  while (child < size) {
    // The tests are nested because && would also read past the end.
    if (child + 1 < size) {
      if (a[child + 1] > a[child]) {
        child = child + 1;
      }
    }
    if (a[root] >= a[child]) {
      ret;
    }
    swap(root, child);
    root = child;
    child = 2 * root + 1;
  }
}

func void : sort(int : n) {
  int : i = n - 1;
  while (i >= 0) {
    sink(i, n);
    i = i - 1;
  }
  i = n - 1;
  while (i > 0) {
    swap(0, i);
    sink(0, i);
    i = i - 1;
  }
}

main {
  int : n = len(a);
  int : rounds = 50;
  int : seed = 3;
  int : total = 0;
  int : i;
  while (rounds > 0) {
    i = 0;
    while (i < n) {
      seed = seed * 5;
      while (seed >= 999983) {
        seed = seed - 999983;
      }
      a[i] = seed;
      i = i + 1;
    }
    sort(n);
    i = 0;
    while (i < n) {
      total = total + a[i] * i;
      i = i + 1;
    }
    rounds = rounds - 1;
  }
  out(total, "/n");
}
