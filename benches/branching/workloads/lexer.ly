// Splits random ASCII text into tokens with a state machine, a different stretch of it each round.
int : START = 0; int : NAME = 1; int : WHOLE = 2; int : DECIMAL = 3;
int : OPERATOR = 4; int : QUOTED = 5; int : COMMENT = 6; int : OTHER = 7;
int : text[100000];
int : checksum = 0;
int : seed = 4242;

func bool : between(int : c, int : low, int : high) { ret c >= low && c <= high; }
func bool : isDigit(int : c) { ret between(c, 48, 57); }
func bool : isLetter(int : c) { ret between(c, 97, 122) || between(c, 65, 90) || c == 95; }
func bool : isNewline(int : c) { ret c == 10; }
func bool : isSpace(int : c) { ret c == 32 || c == 9 || isNewline(c); }
func bool : isOperator(int : c) { ret c == 42 || c == 43 || c == 45 || c == 47 || between(c, 60, 62); }
func bool : isQuote(int : c) { ret c == 34; }

func void : token(int : kind, int : position) {
  checksum = checksum + kind * position;
}

func int : begin(int : c, int : position) {
  if (isSpace(c)) { ret START; }
  if (isLetter(c)) { ret NAME; }
  if (isDigit(c)) { ret WHOLE; }
  if (isOperator(c)) { ret OPERATOR; }
  if (isQuote(c)) { ret QUOTED; }
  if (c == 35) { ret COMMENT; }
  token(OTHER, position);
  ret START;
}

func int : advance(int : state, int : c, int : position) {
  if (state == START) {
    ret begin(c, position);
  } else if (state == NAME) {
    if (isLetter(c) || isDigit(c)) { ret NAME; }
  } else if (state == WHOLE) {
    if (isDigit(c)) { ret WHOLE; }
    if (c == 46) { ret DECIMAL; }
  } else if (state == DECIMAL) {
    if (isDigit(c)) { ret DECIMAL; }
  } else if (state == OPERATOR) {
    if (c == 61) { token(OPERATOR, position); ret START; }
  } else if (state == QUOTED) {
    if (isQuote(c) || isNewline(c)) { token(QUOTED, position); ret START; }
    ret QUOTED;
  } else {
    if (!isNewline(c)) { ret COMMENT; }
  }
  token(state, position);
  ret begin(c, position);
}

func void : scan(int : from, int : length) {
  int : state = START;
  int : i = 0;
  while (i < length) {
    state = advance(state, text[from + i], i);
    i = i + 1;
  }
}

// Gives a number from 0 to n - 1.
func int : random(int : n) {
  int : result = 0;
  seed = seed * 23;
  while (seed >= 1000000007) { seed = seed - 1000000007; }
  while ((result + 1) * 1000000007 <= seed * n) { result = result + 1; }
  ret result;
}

func int : randomChar() {
  int : kind = random(20);
  if (kind < 8) { ret 97 + random(26); }
  if (kind < 11) { ret 48 + random(10); }
  if (kind < 15) { ret 32; }
  if (kind < 16) { ret 10; }
  if (kind < 17) { ret 59 + random(4); }
  ret 33 + random(15);
}

main {
  int : rounds = 500;
  int : i = 0;
  while (i < len(text)) {
    text[i] = randomChar();
    i = i + 1;
  }
  while (rounds > 0) {
    scan(rounds * 37, 50000);
    rounds = rounds - 1;
  }
  out(checksum, "/n");
}
