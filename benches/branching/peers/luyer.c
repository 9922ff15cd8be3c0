/* The Luyer workloads that branch and call, in C; the argument names the one to run. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

typedef long long num;

static num seed;

static num next(num multiplier) { return seed = seed * multiplier % 1000000007; }

static num lag[3];

static num lagged(num modulus) {
    num fresh = (lag[0] + lag[1] + lag[2]) % modulus;
    lag[0] = lag[1];
    lag[1] = lag[2];
    return lag[2] = fresh;
}

/* bytecode */
enum opcode { HALT, PUSH, LOAD, STORE, ADD, SUB, MUL, LESS, EQUAL, DUP, JUMP, JZ, CALL, RETURN };
struct instruction { enum opcode op; num arg; };

static num execute(const struct instruction *code, num *memory) {
    num stack[32], sp = 0, pc = 0;
    for (;;) {
        struct instruction in = code[pc++];
        switch (in.op) {
        case HALT: return stack[--sp];
        case PUSH: stack[sp++] = in.arg; break;
        case LOAD: stack[sp++] = memory[in.arg]; break;
        case STORE: memory[in.arg] = stack[--sp]; break;
        case ADD: sp--; stack[sp - 1] += stack[sp]; break;
        case SUB: sp--; stack[sp - 1] -= stack[sp]; break;
        case MUL: sp--; stack[sp - 1] *= stack[sp]; break;
        case LESS: sp--; stack[sp - 1] = stack[sp - 1] < stack[sp]; break;
        case EQUAL: sp--; stack[sp - 1] = stack[sp - 1] == stack[sp]; break;
        case DUP: stack[sp] = stack[sp - 1]; sp++; break;
        case JUMP: pc = in.arg; break;
        case JZ: if (stack[--sp] == 0) pc = in.arg; break;
        case CALL: stack[sp++] = pc; pc = in.arg; break;
        case RETURN: sp--; pc = stack[sp - 1]; stack[sp - 1] = stack[sp]; break;
        }
    }
}

static num bytecode(num rounds) {
    static const struct instruction code[] = {
        {PUSH, 30}, {STORE, 1}, {PUSH, 0}, {STORE, 2},
        {LOAD, 0}, {STORE, 3}, {LOAD, 1}, {STORE, 4}, {CALL, 23},
        {DUP, 0}, {MUL, 0}, {LOAD, 2}, {ADD, 0}, {STORE, 2},
        {LOAD, 1}, {PUSH, 1}, {SUB, 0}, {DUP, 0}, {STORE, 1},
        {JZ, 21}, {JUMP, 4}, {LOAD, 2}, {HALT, 0},
        {LOAD, 3}, {LOAD, 4}, {EQUAL, 0}, {JZ, 29}, {LOAD, 3}, {RETURN, 0},
        {LOAD, 3}, {LOAD, 4}, {LESS, 0}, {JZ, 38},
        {LOAD, 4}, {LOAD, 3}, {SUB, 0}, {STORE, 4}, {JUMP, 23},
        {LOAD, 3}, {LOAD, 4}, {SUB, 0}, {STORE, 3}, {JUMP, 23},
    };
    num memory[8] = {0}, total = 0;
    for (num n = 1; n <= rounds; n++) {
        memory[0] = n;
        total += execute(code, memory) * n;
    }
    return total;
}

/* tape */
static num pair_up(const char *program, num *partner, num open) {
    num i = open + 1;
    for (; program[i] != ']'; i++)
        if (program[i] == '[') i = pair_up(program, partner, i);
    partner[open] = i;
    partner[i] = open;
    return i;
}

static num interpret(const char *program, const num *partner, const num *input) {
    num cells[16] = {0}, pointer = 0, printed = 0;
    for (num pc = 0; program[pc]; pc++)
        switch (program[pc]) {
        case '>': pointer++; break;
        case '<': pointer--; break;
        case '+': cells[pointer] = (cells[pointer] + 1) & 255; break;
        case '-': cells[pointer] = (cells[pointer] - 1) & 255; break;
        case '.': printed += cells[pointer] * pc; break;
        case ',': cells[pointer] = *input++; break;
        case '[': if (cells[pointer] == 0) pc = partner[pc]; break;
        case ']': if (cells[pointer] != 0) pc = partner[pc]; break;
        }
    return printed;
}

static num tape(num rounds) {
    static const char program[] = ",>,<[>[->+>+<<]>>[-<<+>>]<<<-]>>[.->+++<]>.>";
    num partner[sizeof program], total = 0;
    for (num i = 0; program[i]; i++)
        if (program[i] == '[') i = pair_up(program, partner, i);
    for (num i = 0; i < rounds; i++) {
        num input[] = {i % 60 + 1, i / 60};
        total += interpret(program, partner, input);
    }
    return total;
}

/* wildcard */
enum { ANY = 4, STAR = 5 };

static num random_letter(void) {
    num r = next(13);
    return r < 400000000 ? 1 : r < 750000000 ? 2 : 3;
}

static num random_symbol(void) {
    num r = next(13);
    return r < 300000000 ? STAR : r < 450000000 ? ANY : random_letter();
}

static bool fits(num symbol, num letter) { return letter != 0 && (symbol == ANY || symbol == letter); }

static bool matches(const num *pattern, const num *word) {
    if (*pattern == 0) return *word == 0;
    if (*pattern == STAR) return matches(pattern + 1, word) || (*word != 0 && matches(pattern, word + 1));
    return fits(*pattern, *word) && matches(pattern + 1, word + 1);
}

static num wildcard(num rounds) {
    static num word[32], patterns[40][12];
    num total = 0;
    seed = 2024;
    for (num which = 0; which < 40; which++)
        for (num p = 0; p < 9; p++) patterns[which][p] = random_symbol();
    for (; rounds > 0; rounds--) {
        for (num w = 0; w < 20; w++) word[w] = random_letter();
        for (num which = 0; which < 40; which++)
            if (matches(patterns[which], word)) total += rounds + which;
    }
    return total;
}

/* avl */
enum { NODES = 2000 };
static num key[NODES + 1], left[NODES + 1], right[NODES + 1], height[NODES + 1], nodes;

static num larger(num a, num b) { return a > b ? a : b; }

static num new_node(num k) {
    nodes++;
    key[nodes] = k;
    left[nodes] = right[nodes] = 0;
    height[nodes] = 1;
    return nodes;
}

static void update_height(num node) { height[node] = 1 + larger(height[left[node]], height[right[node]]); }

static num balance_of(num node) { return height[left[node]] - height[right[node]]; }

static num rotate_right(num node) {
    num child = left[node];
    left[node] = right[child];
    right[child] = node;
    update_height(node);
    update_height(child);
    return child;
}

static num rotate_left(num node) {
    num child = right[node];
    right[node] = left[child];
    left[child] = node;
    update_height(node);
    update_height(child);
    return child;
}

static num rebalance(num node) {
    update_height(node);
    num balance = balance_of(node);
    if (balance > 1) {
        if (balance_of(left[node]) < 0) left[node] = rotate_left(left[node]);
        return rotate_right(node);
    }
    if (balance < -1) {
        if (balance_of(right[node]) > 0) right[node] = rotate_right(right[node]);
        return rotate_left(node);
    }
    return node;
}

static num tree_insert(num node, num k) {
    if (node == 0) return new_node(k);
    if (k < key[node]) left[node] = tree_insert(left[node], k);
    else if (k > key[node]) right[node] = tree_insert(right[node], k);
    return rebalance(node);
}

static num search_length(num node, num k) {
    if (node == 0) return 0;
    if (k == key[node]) return 1;
    return 1 + search_length(k < key[node] ? left[node] : right[node], k);
}

static num avl(num rounds) {
    num total = 0;
    seed = 99;
    for (; rounds > 0; rounds--) {
        num root = 0;
        nodes = 0;
        while (nodes < NODES) {
            root = tree_insert(root, next(5));
            total += search_length(root, next(5));
        }
        total += root * height[root];
    }
    return total;
}

/* union_find */
enum { PEOPLE = 5003 };
static num parent[PEOPLE], members[PEOPLE], groups;

static num someone(void) { return lagged(PEOPLE); }

static num find(num person) {
    return parent[person] == person ? person : (parent[person] = find(parent[person]));
}

static bool connected(num a, num b) { return find(a) == find(b); }

static void attach(num small, num big) {
    parent[small] = big;
    members[big] += members[small];
    groups--;
}

static void unite(num a, num b) {
    a = find(a);
    b = find(b);
    if (a == b) return;
    if (members[a] < members[b]) attach(a, b);
    else attach(b, a);
}

static num experiment(void) {
    num score = 0;
    for (num i = 0; i < PEOPLE; i++) {
        parent[i] = i;
        members[i] = 1;
    }
    groups = PEOPLE;
    for (num step = 0; step < 6000; step++) {
        num a = someone(), b = someone();
        unite(a, b);
        a = someone();
        b = someone();
        score += connected(a, b) ? 1 : members[find(someone())];
    }
    return score + groups;
}

static num union_find(num rounds) {
    num total = 0;
    lag[0] = 1, lag[1] = 20, lag[2] = 300;
    for (; rounds > 0; rounds--) total += experiment();
    return total;
}

/* hash_table */
enum { SLOTS = 2003 };
enum { EMPTY, USED, DELETED };
static num status[SLOTS], keys[SLOTS], values[SLOTS], count;

static num next_slot(num slot) { return slot + 1 == SLOTS ? 0 : slot + 1; }

static num find_slot(num k) {
    for (num slot = k % SLOTS; status[slot] != EMPTY; slot = next_slot(slot))
        if (status[slot] == USED && keys[slot] == k) return slot;
    return -1;
}

static num free_slot(num k) {
    num slot = k % SLOTS;
    while (status[slot] == USED) slot = next_slot(slot);
    return slot;
}

static void table_insert(num k, num value) {
    num slot = find_slot(k);
    if (slot < 0) {
        slot = free_slot(k);
        status[slot] = USED;
        keys[slot] = k;
        count++;
    }
    values[slot] = value;
}

static num table_lookup(num k) {
    num slot = find_slot(k);
    return slot < 0 ? 0 : values[slot];
}

static void table_delete(num k) {
    num slot = find_slot(k);
    if (slot >= 0) {
        status[slot] = DELETED;
        count--;
    }
}

static num hash_table(num rounds) {
    num total = 0;
    lag[0] = 3, lag[1] = 141, lag[2] = 5926;
    for (; rounds > 0; rounds--) {
        memset(status, 0, sizeof status);
        count = 0;
        for (num step = 1; step <= 4000; step++) {
            num choice = lagged(6011), k = lagged(6011);
            if (choice < 2400) table_insert(k, step);
            else if (choice < 4800) total += table_lookup(k);
            else table_delete(k);
        }
        total += count;
    }
    return total;
}

/* lexer */
enum state { START, NAME, WHOLE, DECIMAL, OPERATOR, QUOTED, COMMENT, OTHER };
static num checksum;

static bool between(num c, num low, num high) { return c >= low && c <= high; }
static bool is_digit(num c) { return between(c, '0', '9'); }
static bool is_letter(num c) { return between(c, 'a', 'z') || between(c, 'A', 'Z') || c == '_'; }
static bool is_space(num c) { return c == ' ' || c == '\t' || c == '\n'; }
static bool is_operator(num c) { return c == '*' || c == '+' || c == '-' || c == '/' || between(c, '<', '>'); }

static void token(enum state kind, num position) { checksum += kind * position; }

static enum state begin(num c, num position) {
    if (is_space(c)) return START;
    if (is_letter(c)) return NAME;
    if (is_digit(c)) return WHOLE;
    if (is_operator(c)) return OPERATOR;
    if (c == '"') return QUOTED;
    if (c == '#') return COMMENT;
    token(OTHER, position);
    return START;
}

static enum state advance(enum state state, num c, num position) {
    switch (state) {
    case START: return begin(c, position);
    case NAME:
        if (is_letter(c) || is_digit(c)) return NAME;
        break;
    case WHOLE:
        if (is_digit(c)) return WHOLE;
        if (c == '.') return DECIMAL;
        break;
    case DECIMAL:
        if (is_digit(c)) return DECIMAL;
        break;
    case OPERATOR:
        if (c != '=') break;
        token(OPERATOR, position);
        return START;
    case QUOTED:
        if (c != '"' && c != '\n') return QUOTED;
        token(QUOTED, position);
        return START;
    default:
        if (c != '\n') return COMMENT;
    }
    token(state, position);
    return begin(c, position);
}

static num below(num n) { return next(23) * n / 1000000007; }

static num random_char(void) {
    num kind = below(20);
    if (kind < 8) return 'a' + below(26);
    if (kind < 11) return '0' + below(10);
    if (kind < 15) return ' ';
    if (kind < 16) return '\n';
    if (kind < 17) return ';' + below(4);
    return '!' + below(15);
}

static num lexer(num rounds) {
    enum { LENGTH = 100000 };
    static num text[LENGTH];
    seed = 4242;
    for (num i = 0; i < LENGTH; i++) text[i] = random_char();
    for (; rounds > 0; rounds--) {
        enum state state = START;
        for (num i = 0; i < 50000; i++) state = advance(state, text[rounds * 37 + i], i);
    }
    return checksum;
}

/* tictactoe */
static num board[9], prize[9], positions;

static bool owns(num player, num a, num b, num c) {
    return board[a] == player && board[b] == player && board[c] == player;
}

static bool has_won(num player) {
    return owns(player, 0, 1, 2) || owns(player, 3, 4, 5) || owns(player, 6, 7, 8) ||
           owns(player, 0, 3, 6) || owns(player, 1, 4, 7) || owns(player, 2, 5, 8) ||
           owns(player, 0, 4, 8) || owns(player, 2, 4, 6);
}

static num minimax(num player, num free);

static num try_move(num player, num square, num free) {
    positions++;
    board[square] = player;
    num score = has_won(player) ? player * prize[square] : free == 1 ? 0 : minimax(-player, free - 1);
    board[square] = 0;
    return score;
}

static num minimax(num player, num free) {
    num best = -player * 10000;
    for (num square = 0; square < 9; square++)
        if (board[square] == 0) {
            num score = try_move(player, square, free);
            if (player == 1 ? score > best : score < best) best = score;
        }
    return best;
}

static num tictactoe(num rounds) {
    num total = 0;
    seed = 1;
    for (num opening = 0; rounds > 0; rounds--, opening = (opening + 1) % 9) {
        for (num square = 0; square < 9; square++) {
            seed = seed * 5 % 1013;
            prize[square] = seed - 600;
        }
        total += rounds * try_move(1, opening, 9);
    }
    return total + positions;
}

/* registers */
static struct { int op; num arg; } listing[300];
static num slots[8];

static num run_listing(num a) {
    num b = 0, c = 0, d = 0;
    slots[0] = a;
    for (int pc = 0; pc < 300; pc++) {
        num arg = listing[pc].arg;
        switch (listing[pc].op) {
        case 0: a = arg; break;
        case 1: b = arg; break;
        case 2: c = arg; break;
        case 3: d = arg; break;
        case 4: a = a + arg; break;
        case 5: b = b + arg; break;
        case 6: c = c + arg; break;
        case 7: d = d + arg; break;
        case 8: a = b; break;
        case 9: b = c; break;
        case 10: c = d; break;
        case 11: d = a; break;
        case 12: a = c - arg; break;
        case 13: b = d - arg; break;
        case 14: c = a - arg; break;
        case 15: d = b - arg; break;
        case 16: slots[arg] = a; break;
        case 17: slots[arg] = b; break;
        case 18: slots[arg] = c; break;
        case 19: slots[arg] = d; break;
        case 20: a = slots[arg]; break;
        case 21: b = slots[arg]; break;
        case 22: c = slots[arg]; break;
        case 23: d = slots[arg]; break;
        }
    }
    return a + b + c + d + slots[1];
}

static num registers(num rounds) {
    num total = 0;
    seed = 7;
    for (int i = 0; i < 300; i++) {
        listing[i].op = next(23) * 24 / 1000000007;
        listing[i].arg = next(23) * 8 / 1000000007;
    }
    for (num i = 0; i < rounds; i++) total += run_listing(i) + i;
    return total;
}

int main(int argc, char **argv) {
    static const struct { const char *name; num (*run)(num); num rounds; } workloads[] = {
        {"bytecode", bytecode, 1300}, {"tape", tape, 4900}, {"wildcard", wildcard, 750},
        {"avl", avl, 700}, {"union_find", union_find, 850}, {"hash_table", hash_table, 2600},
        {"lexer", lexer, 500}, {"tictactoe", tictactoe, 160}, {"registers", registers, 300000},
    };
    for (size_t i = 0; argc == 2 && i < sizeof workloads / sizeof *workloads; i++)
        if (strcmp(argv[1], workloads[i].name) == 0) {
            printf("%lld \n", workloads[i].run(workloads[i].rounds));
            return 0;
        }
    return 77;
}
