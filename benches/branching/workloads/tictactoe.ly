// Solves tic-tac-toe by full minimax, with a different opening and different prizes each round.
// X is 1, O is -1 and a free square is 0. A win is worth the prize of the square that completes it.
int : board[9];
int : prize[9];
int : positions = 0;
int : seed = 1;

func bool : owns(int : player, int : a, int : b, int : c) {
    ret board[a] == player && board[b] == player && board[c] == player;
}

func bool : hasRow(int : player) {
    ret owns(player, 0, 1, 2) || owns(player, 3, 4, 5) || owns(player, 6, 7, 8);
}

func bool : hasColumn(int : player) {
    ret owns(player, 0, 3, 6) || owns(player, 1, 4, 7) || owns(player, 2, 5, 8);
}

func bool : hasDiagonal(int : player) {
    ret owns(player, 0, 4, 8) || owns(player, 2, 4, 6);
}

func bool : hasWon(int : player) {
    ret hasRow(player) || hasColumn(player) || hasDiagonal(player);
}

func bool : prefers(int : player, int : score, int : best) {
    if (player == 1) {
        ret score > best;
    }
    ret score < best;
}

func int : tryMove(int : player, int : square, int : free) {
    int : score;
    positions = positions + 1;
    board[square] = player;
    if (hasWon(player)) {
        score = player * prize[square];
    } else if (free == 1) {
        score = 0;
    } else {
        score = minimax(-player, free - 1);
    }
    board[square] = 0;
    ret score;
}

func int : minimax(int : player, int : free) {
    int : best = -player * 10000;
    int : square = 0;
    int : score;
    while (square < 9) {
        if (board[square] == 0) {
            score = tryMove(player, square, free);
            if (prefers(player, score, best)) {
                best = score;
            }
        }
        square = square + 1;
    }
    ret best;
}

// A prize may be negative, so some wins are worth avoiding.
func void : choosePrizes() {
    int : square = 0;
    while (square < 9) {
        seed = seed * 5;
        while (seed >= 1013) {
            seed = seed - 1013;
        }
        prize[square] = seed - 600;
        square = square + 1;
    }
}

main {
    int : rounds = 160;
    int : opening = 0;
    int : total = 0;
    while (rounds > 0) {
        choosePrizes();
        total = total + rounds * tryMove(1, opening, 9);
        opening = opening + 1;
        if (opening == 9) {
            opening = 0;
        }
        rounds = rounds - 1;
    }
    out(total + positions, "/n");
}
