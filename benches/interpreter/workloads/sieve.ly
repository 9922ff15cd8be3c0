bool : prime[1000200];

func int : countPrimes(int : limit) {
  int : i = 2;
  int : j = 0;
  int : count = 0;
  bool : found;
  while (i < limit) {
    prime[i] = true;
    i = i + 1;
  }
  i = 2;
  while (i < limit) {
    found = prime[i];
    if (found) {
      count = count + 1;
      j = i * i;
      while (j < limit) {
        prime[j] = false;
        j = j + i;
      }
    }
    i = i + 1;
  }
  ret count;
}

main {
  int : n = 1000000;
  int : rounds = 4;
  int : total = 0;
  while (rounds > 0) {
    total = total + countPrimes(n + rounds);
    rounds = rounds - 1;
  }
  out(total, "/n");
}
