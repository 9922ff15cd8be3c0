// Gives jobs to as many workers as possible by augmenting paths, with some workers replaced each round.
int : seed = 13;
// Workers are numbered from 1, and a job's holder is 0 while it is free.
int : skills[1001];
int : canDo[1001, 5];
int : holder[1000];
int : askedBy[1000];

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

func void : hire(int : worker) {
  int : i = 0;
  skills[worker] = 2 + random(4);
  while (i < skills[worker]) {
    canDo[worker, i] = random(len(holder));
    i = i + 1;
  }
}

func bool : claim(int : job, int : newcomer) {
  if (askedBy[job] == newcomer) { ret false; }
  askedBy[job] = newcomer;
  if (holder[job] == 0) { ret true; }
  ret findJob(holder[job], newcomer);
}

func bool : findJob(int : worker, int : newcomer) {
  int : i = 0;
  while (i < skills[worker]) {
    if (claim(canDo[worker, i], newcomer)) {
      holder[canDo[worker, i]] = worker;
      ret true;
    }
    i = i + 1;
  }
  ret false;
}

func int : matchAll() {
  int : worker = 1;
  int : placed = 0;
  fill("zeros", holder);
  fill("zeros", askedBy);
  while (worker < len(skills)) {
    if (findJob(worker, worker)) { placed = placed + 1; }
    worker = worker + 1;
  }
  ret placed;
}

main {
  int : rounds = 145;
  int : total = 0;
  int : i = 1;
  while (i < len(skills)) {
    hire(i);
    i = i + 1;
  }
  while (rounds > 0) {
    i = 0;
    while (i < 10) {
      hire(1 + random(1000));
      i = i + 1;
    }
    total = total + matchAll();
    i = 0;
    while (i < len(holder)) {
      total = total + holder[i] * i;
      i = i + 1;
    }
    rounds = rounds - 1;
  }
  out(total, "/n");
}
