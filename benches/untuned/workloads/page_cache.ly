// Counts the page faults of least-recently-used caches of many sizes, with some requests changed each round.
int : seed = 19;
int : requests[5000];
// The cached pages form a doubly linked ring through entry 0, the most recent first.
int : after[257];
int : before[257];
bool : cached[257];
int : used;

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

func int : randomPage() {
  ret 1 + random(1 + random(256));
}

func void : unlink(int : page) {
  after[before[page]] = after[page];
  before[after[page]] = before[page];
}

func void : pushFront(int : page) {
  after[page] = after[0];
  before[page] = 0;
  before[after[0]] = page;
  after[0] = page;
}

func void : evict() {
  int : oldest = before[0];
  unlink(oldest);
  cached[oldest] = false;
  used = used - 1;
}

func bool : touch(int : page, int : capacity) {
  if (cached[page]) {
    unlink(page);
    pushFront(page);
    ret true;
  }
  if (used == capacity) { evict(); }
  pushFront(page);
  cached[page] = true;
  used = used + 1;
  ret false;
}

func int : faults(int : capacity) {
  int : count = 0;
  int : i = 0;
  while (used > 0) { evict(); }
  while (i < len(requests)) {
    if (!touch(requests[i], capacity)) { count = count + 1; }
    i = i + 1;
  }
  ret count;
}

main {
  int : rounds = 290;
  int : total = 0;
  int : i = 0;
  int : capacity;
  while (i < len(requests)) {
    requests[i] = randomPage();
    i = i + 1;
  }
  while (rounds > 0) {
    i = 0;
    while (i < 50) {
      requests[random(len(requests))] = randomPage();
      i = i + 1;
    }
    capacity = 8;
    while (capacity <= 200) {
      total = total + faults(capacity) * capacity;
      capacity = capacity + 8;
    }
    rounds = rounds - 1;
  }
  out(total, "/n");
}
