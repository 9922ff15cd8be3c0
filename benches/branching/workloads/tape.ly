# Interprets a Brainfuck program that multiplies two bytes and counts down, new bytes each round.
int : program[100];
int : partner[100];
int : length;
int : cells[16];
int : input[2];
int : printed;

# The commands > < + - . , [ ] are stored as the numbers 1 to 8.
func void : put(int : a, int : b, int : c, int : d) {
    program[length] = a;
    program[length + 1] = b;
    program[length + 2] = c;
    program[length + 3] = d;
    length = length + 4;
}

# Pairs the bracket at open, and all those inside it, and returns where it closes.
func int : pairUp(int : open) {
    int : i = open + 1;
    while (program[i] != 8) {
        if (program[i] == 7) {
            i = pairUp(i);
        }
        i = i + 1;
    }
    partner[open] = i;
    partner[i] = open;
    ret i;
}

func int : wrap(int : value) {
    if (value > 255) {
        ret value - 256;
    } else if (value < 0) {
        ret value + 256;
    }
    ret value;
}

func void : interpret() {
    int : pc = 0;
    int : pointer = 0;
    int : used = 0;
    int : command;
    fill("zeros", cells);
    while (pc < length) {
        command = program[pc];
        if (command == 1) {
            pointer = pointer + 1;
        } else if (command == 2) {
            pointer = pointer - 1;
        } else if (command == 3) {
            cells[pointer] = wrap(cells[pointer] + 1);
        } else if (command == 4) {
            cells[pointer] = wrap(cells[pointer] - 1);
        } else if (command == 5) {
            printed = printed + cells[pointer] * pc;
        } else if (command == 6) {
            cells[pointer] = input[used];
            used = used + 1;
        } else if (command == 7 && cells[pointer] == 0) {
            pc = partner[pc];
        } else if (command == 8 && cells[pointer] != 0) {
            pc = partner[pc];
        }
        pc = pc + 1;
    }
}

main {
    int : rounds = 4900;
    int : i = 0;
    # ,>,<[>[->+>+<<]>>[-<<+>>]<<<-]>>[.->+++<]>.>
    put(6, 1, 6, 2); put(7, 1, 7, 4); put(1, 3, 1, 3); put(2, 2, 8, 1);
    put(1, 7, 4, 2); put(2, 3, 1, 1); put(8, 2, 2, 2); put(4, 8, 1, 1);
    put(7, 5, 4, 1); put(3, 3, 3, 2); put(8, 1, 5, 1);
    while (i < length) {
        if (program[i] == 7) {
            i = pairUp(i);
        }
        i = i + 1;
    }
    i = 0;
    while (i < rounds) {
        input[0] = input[0] + 1;
        if (input[0] > 60) {
            input[0] = 1;
            input[1] = input[1] + 1;
        }
        interpret();
        i = i + 1;
    }
    out(printed, "/n");
}
