/* The Luyer workloads of this folder. The first argument names one. */
#include <stdio.h>
#include <string.h>

typedef long long num;

static num best[20001], now[202][202], next[202][202];

static num solve(num items, num capacity, num seed) {
    for (num room = 0; room <= capacity; room++) best[room] = 0;
    for (; items > 0; items--) {
        for (seed *= 5; seed >= 997;) seed -= 997;
        num weight = seed + 1, value = seed + items;
        for (num room = capacity; room >= weight; room--)
            if (best[room - weight] + value > best[room]) best[room] = best[room - weight] + value;
    }
    return best[capacity];
}

static num knapsack(void) {
    num total = 0;
    for (num round = 40; round > 0; round--) total += solve(500, 20000 - round, round);
    return total;
}

static num life(void) {
    num seed = 1, total = 0;
    for (int r = 1; r <= 200; r++)
        for (int c = 1; c <= 200; c++) {
            for (seed *= 5; seed >= 999983;) seed -= 999983;
            now[r][c] = seed < 400000;
        }
    for (int step = 0; step < 2000; step++) {
        for (int r = 1; r <= 200; r++)
            for (int c = 1; c <= 200; c++) {
                num n = now[r - 1][c - 1] + now[r - 1][c] + now[r - 1][c + 1] + now[r][c - 1] + now[r][c + 1] +
                        now[r + 1][c - 1] + now[r + 1][c] + now[r + 1][c + 1];
                next[r][c] = n == 3 || (n == 2 && now[r][c] == 1);
            }
        for (int r = 1; r <= 200; r++)
            for (int c = 1; c <= 200; c++) total += now[r][c] = next[r][c];
    }
    return total;
}

int main(int argc, char **argv) {
    if (argc != 2) return 1;
    printf("%lld\n", strcmp(argv[1], "life") == 0 ? life() : knapsack());
    return 0;
}
