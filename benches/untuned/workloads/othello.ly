// Plays Othello between two greedy players, who value some squares differently each round.
int : seed = 17;
// A square holds 1 for black, -1 for white or 0. The board is ten wide, with an empty border.
int : board[100];
int : bonus[100];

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

func int : captured(int : square, int : step, int : player) {
  int : count = 0;
  square = square + step;
  while (board[square] == -player) {
    count = count + 1;
    square = square + step;
  }
  if (board[square] == player) { ret count; }
  ret 0;
}

func int : along(int : square, int : step, int : player) {
  ret captured(square, step, player) + captured(square, -step, player);
}

func int : gain(int : square, int : player) {
  if (board[square] != 0) { ret 0; }
  ret along(square, 1, player) + along(square, 9, player) + along(square, 10, player) + along(square, 11, player);
}

func void : flip(int : square, int : step, int : player) {
  int : count = captured(square, step, player);
  while (count > 0) {
    board[square + count * step] = player;
    count = count - 1;
  }
}

func void : flipAlong(int : square, int : step, int : player) {
  flip(square, step, player);
  flip(square, -step, player);
}

func bool : move(int : player) {
  int : best = 0;
  int : choice = 0;
  int : row = 1;
  int : square;
  int : won;
  while (row <= 8) {
    square = 10 * row + 1;
    while (square <= 10 * row + 8) {
      won = gain(square, player);
      if (won > 0 && won + bonus[square] > best) {
        best = won + bonus[square];
        choice = square;
      }
      square = square + 1;
    }
    row = row + 1;
  }
  if (choice == 0) { ret false; }
  board[choice] = player;
  flipAlong(choice, 1, player);
  flipAlong(choice, 9, player);
  flipAlong(choice, 10, player);
  flipAlong(choice, 11, player);
  ret true;
}

main {
  int : rounds = 4200;
  int : total = 0;
  int : i;
  while (rounds > 0) {
    i = 0;
    while (i < 8) {
      bonus[11 + random(78)] = random(10);
      i = i + 1;
    }
    fill("zeros", board);
    board[45] = 1; board[54] = 1;
    board[44] = -1; board[55] = -1;
    // Both sides of || are evaluated, so both players get their turn.
    while (move(1) || move(-1)) { }
    i = 0;
    while (i < len(board)) {
      total = total + (board[i] + 1) * i;
      i = i + 1;
    }
    rounds = rounds - 1;
  }
  out(total, "/n");
}
