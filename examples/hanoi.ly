// The towers of Hanoi.
int : moves;

func void : move(int : discs, string : from, string : to, string : spare) {
  if (discs > 0) {
    move(discs - 1, from, spare, to);
    moves = moves + 1;
    out("disc", discs, from + " -> " + to + "/n");
    move(discs - 1, spare, to, from);
  }
}

main {
  move(3, "left", "right", "middle");
  out(moves, "moves/n");
}
