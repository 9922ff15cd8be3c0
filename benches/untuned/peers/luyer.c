/* The held-out Luyer workloads in C; the argument names the one to run. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef long long num;

static num seed;

static num next_below(num limit) {
    seed = seed * 2027 % 999983;
    return seed % limit;
}

static num smaller(num a, num b) { return a < b ? a : b; }
static num larger(num a, num b) { return a > b ? a : b; }

/* tree_walk */
enum { NUMBER, VARIABLE, SUM, DIFFERENCE, LARGER, ASSIGNMENT, CONDITIONAL };
static struct syntax { num kind, value, child[3]; } syntax[4000];
static num nodes, variables[4];

static num build(num depth) {
    num node = nodes++;
    struct syntax *s = &syntax[node];
    if (depth == 0) s->kind = next_below(2);
    else {
        s->kind = SUM + next_below(5);
        s->child[0] = build(depth - 1);
        if (s->kind != ASSIGNMENT) s->child[1] = build(depth - 1);
        if (s->kind == CONDITIONAL) s->child[2] = build(depth - 1);
    }
    if (s->kind == NUMBER) s->value = next_below(1000);
    else if (s->kind == VARIABLE || s->kind == ASSIGNMENT) s->value = next_below(4);
    return node;
}

static num wrap(num x) { return x < 0 ? x + 1000 : x >= 1000 ? x - 1000 : x; }

static num evaluate(num node) {
    const struct syntax *s = &syntax[node];
    num first;
    switch (s->kind) {
    case NUMBER: return s->value;
    case VARIABLE: return variables[s->value];
    case SUM:
        first = evaluate(s->child[0]);
        return wrap(first + evaluate(s->child[1]));
    case DIFFERENCE:
        first = evaluate(s->child[0]);
        return wrap(first - evaluate(s->child[1]));
    case LARGER:
        first = evaluate(s->child[0]);
        return larger(first, evaluate(s->child[1]));
    case ASSIGNMENT: return variables[s->value] = evaluate(s->child[0]);
    default: return evaluate(s->child[0]) < 500 ? evaluate(s->child[1]) : evaluate(s->child[2]);
    }
}

static num tree_walk(void) {
    enum { ROUNDS = 400 };
    num total = 0;
    seed = 5;
    for (num round = 0; round < ROUNDS; round++) {
        nodes = 0;
        num root = build(7);
        for (num input = 0; input < 1000; input++) {
            variables[0] = input;
            total += evaluate(root);
        }
    }
    return total;
}

/* components */
enum { VERTICES = 5000 };
static num degree[VERTICES], target[VERTICES][3], order[VERTICES], low[VERTICES], stack[VERTICES];
static num top, visits, score;
static bool waiting[VERTICES];

static void rewire(num v) {
    degree[v] = next_below(4);
    for (num i = 0; i < degree[v]; i++) target[v][i] = next_below(VERTICES);
}

static void collect(num root) {
    num size = 0;
    for (; waiting[root]; size++) waiting[stack[--top]] = false;
    score += size * size + root;
}

static void visit(num v) {
    order[v] = low[v] = ++visits;
    stack[top++] = v;
    waiting[v] = true;
    for (num i = 0; i < degree[v]; i++) {
        num w = target[v][i];
        if (order[w] == 0) {
            visit(w);
            low[v] = smaller(low[v], low[w]);
        } else if (waiting[w]) low[v] = smaller(low[v], order[w]);
    }
    if (low[v] == order[v]) collect(v);
}

static num components(void) {
    enum { ROUNDS = 2800 };
    seed = 7;
    for (num v = 0; v < VERTICES; v++) rewire(v);
    for (num round = 0; round < ROUNDS; round++) {
        for (num i = 0; i < 5; i++) rewire(next_below(VERTICES));
        memset(order, 0, sizeof order);
        visits = 0;
        for (num v = 0; v < VERTICES; v++)
            if (order[v] == 0) visit(v);
    }
    return score;
}

/* kd_tree */
enum { SHOPS = 500 };
static struct shop { num place[2], left, right; } shops[SHOPS + 1];

static num add_shop(num node, num shop, num axis) {
    if (node == 0) {
        shops[shop].left = shops[shop].right = 0;
        return shop;
    }
    struct shop *s = &shops[node];
    if (shops[shop].place[axis] < s->place[axis]) s->left = add_shop(s->left, shop, 1 - axis);
    else s->right = add_shop(s->right, shop, 1 - axis);
    return node;
}

static num square(num x) { return x * x; }

static num nearest(num node, num axis, const num *wanted, num best) {
    if (node == 0) return best;
    const struct shop *s = &shops[node];
    best = smaller(best, square(s->place[0] - wanted[0]) + square(s->place[1] - wanted[1]));
    num gap = wanted[axis] - s->place[axis];
    if (gap < 0) {
        best = nearest(s->left, 1 - axis, wanted, best);
        return square(gap) < best ? nearest(s->right, 1 - axis, wanted, best) : best;
    }
    best = nearest(s->right, 1 - axis, wanted, best);
    return square(gap) < best ? nearest(s->left, 1 - axis, wanted, best) : best;
}

static num kd_tree(void) {
    enum { ROUNDS = 68 };
    num total = 0;
    seed = 11;
    for (num round = 0; round < ROUNDS; round++) {
        num root = 0;
        for (num shop = 1; shop <= SHOPS; shop++) {
            shops[shop].place[0] = next_below(3000);
            shops[shop].place[1] = next_below(3000);
            root = add_shop(root, shop, 0);
        }
        for (num x = 0; x < 3000; x += 20)
            for (num y = 0; y < 3000; y += 20) total += nearest(root, 0, (num[]){x, y}, 1000000000);
    }
    return total;
}

/* job_matching */
enum { WORKERS = 1000, JOBS = 1000 };
static num skills[WORKERS + 1], can_do[WORKERS + 1][5], holder[JOBS], asked_by[JOBS];

static void hire(num worker) {
    skills[worker] = 2 + next_below(4);
    for (num i = 0; i < skills[worker]; i++) can_do[worker][i] = next_below(JOBS);
}

static bool find_job(num worker, num newcomer) {
    for (num i = 0; i < skills[worker]; i++) {
        num job = can_do[worker][i];
        if (asked_by[job] == newcomer) continue;
        asked_by[job] = newcomer;
        if (holder[job] == 0 || find_job(holder[job], newcomer)) {
            holder[job] = worker;
            return true;
        }
    }
    return false;
}

static num job_matching(void) {
    enum { ROUNDS = 145 };
    num total = 0;
    seed = 13;
    for (num worker = 1; worker <= WORKERS; worker++) hire(worker);
    for (num round = 0; round < ROUNDS; round++) {
        for (num i = 0; i < 10; i++) hire(1 + next_below(WORKERS));
        memset(holder, 0, sizeof holder);
        memset(asked_by, 0, sizeof asked_by);
        for (num worker = 1; worker <= WORKERS; worker++) total += find_job(worker, worker);
        for (num job = 0; job < JOBS; job++) total += holder[job] * job;
    }
    return total;
}

/* othello */
static num board[100], bonus[100];

static num captured(num at, num step, num player) {
    num count = 0;
    for (at += step; board[at] == -player; at += step) count++;
    return board[at] == player ? count : 0;
}

static num along(num at, num step, num player) { return captured(at, step, player) + captured(at, -step, player); }

static num gain(num at, num player) {
    if (board[at] != 0) return 0;
    return along(at, 1, player) + along(at, 9, player) + along(at, 10, player) + along(at, 11, player);
}

static bool move(num player) {
    static const num steps[] = {1, -1, 9, -9, 10, -10, 11, -11};
    num best = 0, choice = 0;
    for (num row = 1; row <= 8; row++)
        for (num at = 10 * row + 1; at <= 10 * row + 8; at++) {
            num won = gain(at, player);
            if (won > 0 && won + bonus[at] > best) {
                best = won + bonus[at];
                choice = at;
            }
        }
    if (choice == 0) return false;
    board[choice] = player;
    for (num d = 0; d < 8; d++)
        for (num count = captured(choice, steps[d], player); count > 0; count--)
            board[choice + count * steps[d]] = player;
    return true;
}

static num othello(void) {
    enum { ROUNDS = 4200 };
    num total = 0;
    seed = 17;
    for (num round = 0; round < ROUNDS; round++) {
        for (num i = 0; i < 8; i++) {
            num at = 11 + next_below(78);
            bonus[at] = next_below(10);
        }
        memset(board, 0, sizeof board);
        board[45] = board[54] = 1;
        board[44] = board[55] = -1;
        for (bool moved = true; moved;) {
            moved = move(1);
            moved |= move(-1);
        }
        for (num i = 0; i < 100; i++) total += (board[i] + 1) * i;
    }
    return total;
}

/* page_cache */
enum { PAGES = 256, REQUESTS = 5000 };
static num requests[REQUESTS], after[PAGES + 1], before[PAGES + 1], used;
static bool cached[PAGES + 1];

static num random_page(void) { return 1 + next_below(1 + next_below(PAGES)); }

static void unlink_page(num page) {
    after[before[page]] = after[page];
    before[after[page]] = before[page];
}

static void push_front(num page) {
    after[page] = after[0];
    before[page] = 0;
    before[after[0]] = page;
    after[0] = page;
}

static void evict(void) {
    num oldest = before[0];
    unlink_page(oldest);
    cached[oldest] = false;
    used--;
}

static bool touch(num page, num capacity) {
    if (cached[page]) {
        unlink_page(page);
        push_front(page);
        return true;
    }
    if (used == capacity) evict();
    push_front(page);
    cached[page] = true;
    used++;
    return false;
}

static num faults(num capacity) {
    num count = 0;
    while (used > 0) evict();
    for (num i = 0; i < REQUESTS; i++) count += !touch(requests[i], capacity);
    return count;
}

static num page_cache(void) {
    enum { ROUNDS = 290 };
    num total = 0;
    seed = 19;
    for (num i = 0; i < REQUESTS; i++) requests[i] = random_page();
    for (num round = 0; round < ROUNDS; round++) {
        for (num i = 0; i < 50; i++) {
            num at = next_below(REQUESTS);
            requests[at] = random_page();
        }
        for (num capacity = 8; capacity <= 200; capacity += 8) total += faults(capacity) * capacity;
    }
    return total;
}

/* sobel */
enum { HEIGHT = 240, WIDTH = 320 };
static num picture[HEIGHT][WIDTH], strength[HEIGHT][WIDTH];

static void paint(void) {
    num upper = next_below(200), left = next_below(260);
    num lower = upper + 1 + next_below(40), right = left + 1 + next_below(60), shade = next_below(256);
    for (num row = upper; row < lower; row++)
        for (num col = left; col < right; col++) picture[row][col] = shade;
}

static num across(num row, num col) { return picture[row][col - 1] + 2 * picture[row][col] + picture[row][col + 1]; }
static num down(num row, num col) { return picture[row - 1][col] + 2 * picture[row][col] + picture[row + 1][col]; }

static num sobel(void) {
    enum { ROUNDS = 800 };
    num total = 0;
    seed = 23;
    for (num round = 0; round < ROUNDS; round++) {
        paint();
        for (num row = 1; row < HEIGHT - 1; row++)
            for (num col = 1; col < WIDTH - 1; col++)
                strength[row][col] = llabs(across(row + 1, col) - across(row - 1, col)) +
                                     llabs(down(row, col + 1) - down(row, col - 1));
        for (num row = 0; row < HEIGHT; row++)
            for (num col = 0; col < WIDTH; col++) total += strength[row][col] > 200;
    }
    return total;
}

/* pagerank */
enum { SITES = 2000 };
static num link_count[SITES], links[SITES][8];
static double rank[SITES], received[SITES];

static void rewrite(num page) {
    link_count[page] = 1 + next_below(8);
    for (num i = 0; i < link_count[page]; i++) links[page][i] = next_below(SITES);
}

static double iterate(void) {
    double change = 0;
    for (num page = 0; page < SITES; page++) {
        double share = rank[page] / link_count[page];
        for (num i = 0; i < link_count[page]; i++) received[links[page][i]] += share;
    }
    for (num page = 0; page < SITES; page++) {
        double updated = 0.15 / SITES + 0.85 * received[page];
        change += fabs(updated - rank[page]);
        rank[page] = updated;
        received[page] = 0;
    }
    return change;
}

static num pagerank(void) {
    enum { ROUNDS = 500 };
    num total = 0;
    seed = 29;
    for (num page = 0; page < SITES; page++) rewrite(page);
    for (num round = 0; round < ROUNDS; round++) {
        for (num i = 0; i < 10; i++) rewrite(next_below(SITES));
        for (num page = 0; page < SITES; page++) rank[page] = 1.0 / SITES;
        while (iterate() > 1e-9) total++;
        for (num page = 0; page < SITES; page++)
            if (rank[page] > 1.0 / SITES) total += page;
    }
    return total;
}

/* matrix_chain */
enum { MATRICES = 150 };
static num cut[MATRICES][MATRICES];

static num cheapest(const num *size) {
    static num cost[MATRICES][MATRICES];
    for (num span = 1; span < MATRICES; span++)
        for (num first = 0, last = span; last < MATRICES; first++, last++) {
            cost[first][last] = 1000000000000;
            for (num k = first; k < last; k++) {
                num price = cost[first][k] + cost[k + 1][last] + size[first] * size[k + 1] * size[last + 1];
                if (price < cost[first][last]) {
                    cost[first][last] = price;
                    cut[first][last] = k;
                }
            }
        }
    return cost[0][MATRICES - 1];
}

static num bracket_depths(num first, num last, num depth) {
    if (first == last) return depth;
    return bracket_depths(first, cut[first][last], depth + 1) + bracket_depths(cut[first][last] + 1, last, depth + 1);
}

static num matrix_chain(void) {
    enum { ROUNDS = 200 };
    num size[MATRICES + 1], total = 0;
    seed = 31;
    for (num round = 0; round < ROUNDS; round++) {
        for (num i = 0; i <= MATRICES; i++) size[i] = 5 + next_below(95);
        total += cheapest(size);
        total += bracket_depths(0, MATRICES - 1, 0);
    }
    return total;
}

/* sandpile */
enum { SIDE = 64 };
static num grains[SIDE + 2][SIDE + 2];

static num sweep(void) {
    num toppled = 0;
    for (num row = 1; row <= SIDE; row++)
        for (num col = 1; col <= SIDE; col++)
            if (grains[row][col] >= 4) {
                grains[row][col] -= 4;
                grains[row - 1][col]++;
                grains[row + 1][col]++;
                grains[row][col - 1]++;
                grains[row][col + 1]++;
                toppled++;
            }
    return toppled;
}

static num sandpile(void) {
    enum { ROUNDS = 300 };
    num total = 0;
    seed = 37;
    for (num round = ROUNDS; round > 0; round--) {
        num row = 1 + next_below(SIDE), col = 1 + next_below(SIDE), size = 0;
        grains[row][col] += 50 + next_below(100);
        for (num toppled; (toppled = sweep()) > 0;) size += toppled;
        total += size * round;
    }
    return total;
}

int main(int argc, char **argv) {
    static const struct { const char *name; num (*run)(void); } workloads[] = {
        {"tree_walk", tree_walk}, {"components", components}, {"kd_tree", kd_tree},
        {"job_matching", job_matching}, {"othello", othello}, {"page_cache", page_cache}, {"sobel", sobel},
        {"pagerank", pagerank}, {"matrix_chain", matrix_chain}, {"sandpile", sandpile},
    };
    for (size_t i = 0; argc == 2 && i < sizeof workloads / sizeof *workloads; i++)
        if (strcmp(argv[1], workloads[i].name) == 0) {
            printf("%lld \n", workloads[i].run());
            return 0;
        }
    return 77;
}
