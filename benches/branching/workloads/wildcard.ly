// Matches random words against random patterns with ? and *, by recursion.
// The letters are 1, 2 and 3, a question mark is 4, a star is 5, and 0 ends a word or pattern.
int : word[32];
int : patterns[40, 12];
int : seed = 2024;

func int : random() {
  seed = seed * 13;
  while (seed >= 1000000007) {
    seed = seed - 1000000007;
  }
  ret seed;
}

func int : random_letter() {
  int : r = random();
  if (r < 400000000) {
    ret 1;
  }
  if (r < 750000000) {
    ret 2;
  }
  ret 3;
}

func int : random_symbol() {
  int : r = random();
  if (r < 300000000) {
    ret 5;
  }
  if (r < 450000000) {
    ret 4;
  }
  ret random_letter();
}

func bool : is_star(int : symbol) {
  ret symbol == 5;
}

func bool : fits(int : symbol, int : letter) {
  ret letter != 0 && (symbol == 4 || symbol == letter);
}

func bool : matches(int : which, int : p, int : w) {
  int : symbol = patterns[which, p];
  if (symbol == 0) {
    ret word[w] == 0;
  }
  if (is_star(symbol)) {
    if (matches(which, p + 1, w)) {
      ret true;
    }
    if (word[w] == 0) {
      ret false;
    }
    ret matches(which, p, w + 1);
  }
  if (fits(symbol, word[w])) {
    ret matches(which, p + 1, w + 1);
  }
  ret false;
}

func void : new_pattern(int : which, int : p) {
  if (p < 9) {
    patterns[which, p] = random_symbol();
    new_pattern(which, p + 1);
  }
}

func void : new_word(int : w) {
  if (w < 20) {
    word[w] = random_letter();
    new_word(w + 1);
  }
}

main {
  int : rounds = 750;
  int : total = 0;
  int : which = 0;
  while (which < 40) {
    new_pattern(which, 0);
    which = which + 1;
  }
  while (rounds > 0) {
    new_word(0);
    which = 0;
    while (which < 40) {
      if (matches(which, 0, 0)) {
        total = total + rounds + which;
      }
      which = which + 1;
    }
    rounds = rounds - 1;
  }
  out(total, "/n");
}
