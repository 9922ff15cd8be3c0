// Linear systems, by Gaussian elimination with partial pivoting.
float : m[150, 151];
float : x[150];
int : seed = 17;

func float : next() {
  seed = seed * 5;
  while (seed >= 999983) {
    seed = seed - 999983;
  }
  ret seed / 999983 - 0.5;
}

func float : abs(float : v) {
  if (v < 0.0) {
    ret -v;
  }
  ret v;
}

func void : eliminate(int : n) {
  int : k = 0;
  int : i;
  int : j;
  int : pivot;
  float : kept;
  float : factor;
  while (k < n) {
    pivot = k;
    i = k + 1;
    while (i < n) {
      if (abs(m[i, k]) > abs(m[pivot, k])) {
        pivot = i;
      }
      i = i + 1;
    }
    j = k;
    while (j <= n) {
      kept = m[k, j];
      m[k, j] = m[pivot, j];
      m[pivot, j] = kept;
      j = j + 1;
    }
    i = k + 1;
    while (i < n) {
      factor = m[i, k] / m[k, k];
      j = k;
      while (j <= n) {
        m[i, j] = m[i, j] - factor * m[k, j];
        j = j + 1;
      }
      i = i + 1;
    }
    k = k + 1;
  }
}

func void : substitute(int : n) {
  int : i = n - 1;
  int : j;
  float : sum;
  while (i >= 0) {
    sum = m[i, n];
    j = i + 1;
    while (j < n) {
      sum = sum - m[i, j] * x[j];
      j = j + 1;
    }
    x[i] = sum / m[i, i];
    i = i - 1;
  }
}

main {
  int : n = 150;
  int : rounds = 300;
  int : total = 0;
  int : i;
  int : j;
  while (rounds > 0) {
    i = 0;
    while (i < n) {
      j = 0;
      while (j <= n) {
        m[i, j] = next();
        j = j + 1;
      }
      i = i + 1;
    }
    eliminate(n);
    substitute(n);
    i = 0;
    while (i < n) {
      if (x[i] > 0.25) {
        total = total + i;
      }
      i = i + 1;
    }
    rounds = rounds - 1;
  }
  out(total, "/n");
}
