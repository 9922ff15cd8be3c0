// Inserts, looks up and deletes random keys in a hash table with linear probing, a new table each round.
int : SIZE = 2003;
int : EMPTY = 0;
int : USED = 1;
int : DELETED = 2;
int : status[2003];
int : keys[2003];
int : values[2003];
int : count;
int : a = 3;
int : b = 141;
int : c = 5926;

func int : modulo(int : n, int : m) {
  while (n >= m) { n = n - m; }
  ret n;
}

func int : random() {
  int : fresh = modulo(a + b + c, 6011);
  a = b;
  b = c;
  c = fresh;
  ret fresh;
}

func int : hash(int : key) { ret modulo(key, SIZE); }

func int : nextSlot(int : slot) { ret modulo(slot + 1, SIZE); }

func bool : holds(int : slot, int : key) { ret status[slot] == USED && keys[slot] == key; }

// Gives -1 if the key is not in the table.
func int : findSlot(int : key) {
  int : slot = hash(key);
  while (status[slot] != EMPTY) {
    if (holds(slot, key)) { ret slot; }
    slot = nextSlot(slot);
  }
  ret -1;
}

func int : freeSlot(int : key) {
  int : slot = hash(key);
  while (status[slot] == USED) { slot = nextSlot(slot); }
  ret slot;
}

func void : insert(int : key, int : value) {
  int : slot = findSlot(key);
  if (slot < 0) {
    slot = freeSlot(key);
    status[slot] = USED;
    keys[slot] = key;
    count = count + 1;
  }
  values[slot] = value;
}

func int : lookup(int : key) {
  int : slot = findSlot(key);
  if (slot < 0) { ret 0; }
  ret values[slot];
}

func void : delete(int : key) {
  int : slot = findSlot(key);
  if (slot >= 0) {
    status[slot] = DELETED;
    count = count - 1;
  }
}

main {
  int : rounds = 2600;
  int : total = 0;
  int : step;
  int : choice;
  while (rounds > 0) {
    fill("zeros", status);
    count = 0;
    step = 1;
    while (step <= 4000) {
      choice = random();
      if (choice < 2400) {
        insert(random(), step);
      } else if (choice < 4800) {
        total = total + lookup(random());
      } else {
        delete(random());
      }
      step = step + 1;
    }
    total = total + count;
    rounds = rounds - 1;
  }
  out(total, "/n");
}
