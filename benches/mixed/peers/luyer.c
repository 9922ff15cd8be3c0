/* The untuned imperative workloads in C; the argument names the one to run. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

typedef long long num;

static num seed;

static num next(void) { return seed = seed * 5 % 999983; }

static num floyd(void) {
    enum { N = 250, ROUNDS = 16 };
    static num dist[N][N];
    num total = 0;
    seed = 7;
    for (num round = 0; round < ROUNDS; round++) {
        for (num i = 0; i < N; i++)
            for (num j = 0; j < N; j++) dist[i][j] = i == j ? 0 : next() < 100000 ? next() : 1000000000;
        for (num k = 0; k < N; k++)
            for (num i = 0; i < N; i++)
                for (num j = 0; j < N; j++)
                    if (dist[i][k] + dist[k][j] < dist[i][j]) dist[i][j] = dist[i][k] + dist[k][j];
        for (num i = 0; i < N; i++)
            for (num j = 0; j < N; j++) total += dist[i][j];
    }
    return total;
}

static num smaller(num a, num b) { return a < b ? a : b; }

static num distance(const num *first, num n, const num *second, num m) {
    static num table[601][601];
    for (num i = 0; i <= n; i++) table[i][0] = i;
    for (num j = 0; j <= m; j++) table[0][j] = j;
    for (num i = 1; i <= n; i++)
        for (num j = 1; j <= m; j++) {
            num cost = first[i - 1] != second[j - 1];
            table[i][j] = smaller(smaller(table[i - 1][j] + 1, table[i][j - 1] + 1), table[i - 1][j - 1] + cost);
        }
    return table[n][m];
}

static num edit_distance(void) {
    enum { N = 600, ROUNDS = 400 };
    static num first[N], second[N];
    num total = 0;
    seed = 11;
    for (num round = 0; round < ROUNDS; round++) {
        for (num i = 0; i < N; i++) {
            first[i] = next() / 250000;
            second[i] = next() / 250000;
        }
        total += distance(first, N, second, N) * (round + 1);
    }
    return total;
}

static void swap(num *a, num i, num j) {
    num kept = a[i];
    a[i] = a[j];
    a[j] = kept;
}

static void sink(num *a, num root, num size) {
    for (num child; (child = 2 * root + 1) < size; root = child) {
        if (child + 1 < size && a[child + 1] > a[child]) child++;
        if (a[root] >= a[child]) return;
        swap(a, root, child);
    }
}

static num heap_sort(void) {
    enum { N = 50000, ROUNDS = 50 };
    static num a[N];
    num total = 0;
    seed = 3;
    for (num round = 0; round < ROUNDS; round++) {
        for (num i = 0; i < N; i++) a[i] = next();
        for (num i = N - 1; i >= 0; i--) sink(a, i, N);
        for (num i = N - 1; i > 0; i--) {
            swap(a, 0, i);
            sink(a, 0, i);
        }
        for (num i = 0; i < N; i++) total += a[i] * i;
    }
    return total;
}

enum { SIDE = 200 };
static bool wall[SIDE][SIDE];

static num explore(num row, num col) {
    static const num down[] = {-1, 1, 0, 0}, right[] = {0, 0, -1, 1};
    static num steps[SIDE][SIDE], rows[SIDE * SIDE], cols[SIDE * SIDE];
    num sum = 0;
    memset(steps, 0, sizeof steps);
    steps[row][col] = 1;
    rows[0] = row;
    cols[0] = col;
    for (num head = 0, tail = 1; head < tail; head++) {
        row = rows[head];
        col = cols[head];
        sum += steps[row][col];
        for (num d = 0; d < 4; d++) {
            num r = row + down[d], c = col + right[d];
            if (r >= 0 && r < SIDE && c >= 0 && c < SIDE && !wall[r][c] && steps[r][c] == 0) {
                steps[r][c] = steps[row][col] + 1;
                rows[tail] = r;
                cols[tail++] = c;
            }
        }
    }
    return sum;
}

static num maze(void) {
    num total = 0;
    seed = 13;
    for (num i = 0; i < SIDE; i++)
        for (num j = 0; j < SIDE; j++) wall[i][j] = next() < 180000;
    for (num i = 0; i < SIDE; i += 8)
        for (num j = 0; j < SIDE; j += 10)
            if (!wall[i][j]) total += explore(i, j);
    return total;
}

static num gauss(void) {
    enum { N = 150, ROUNDS = 300 };
    static double m[N][N + 1], x[N];
    num total = 0;
    seed = 17;
    for (num round = 0; round < ROUNDS; round++) {
        for (num i = 0; i < N; i++)
            for (num j = 0; j <= N; j++) m[i][j] = next() / 999983.0 - 0.5;
        for (num k = 0; k < N; k++) {
            num pivot = k;
            for (num i = k + 1; i < N; i++)
                if (fabs(m[i][k]) > fabs(m[pivot][k])) pivot = i;
            for (num j = k; j <= N; j++) {
                double kept = m[k][j];
                m[k][j] = m[pivot][j];
                m[pivot][j] = kept;
            }
            for (num i = k + 1; i < N; i++) {
                double factor = m[i][k] / m[k][k];
                for (num j = k; j <= N; j++) m[i][j] -= factor * m[k][j];
            }
        }
        for (num i = N - 1; i >= 0; i--) {
            double sum = m[i][N];
            for (num j = i + 1; j < N; j++) sum -= m[i][j] * x[j];
            x[i] = sum / m[i][i];
        }
        for (num i = 0; i < N; i++)
            if (x[i] > 0.25) total += i;
    }
    return total;
}

static num spigot(num digits) {
    num rest[20000], size = digits * 10 / 3 + 1, sum = 0;
    for (num i = 0; i < size; i++) rest[i] = 2;
    for (num done = 0; done < digits; done++) {
        num carry = 0;
        for (num i = size - 1; i > 0; i--) {
            num value = rest[i] * 10 + carry;
            rest[i] = value % (2 * i + 1);
            carry = value / (2 * i + 1) * i;
        }
        carry += rest[0] * 10;
        rest[0] = carry % 10;
        sum = (sum * 31 + carry / 10) % 1000000007;
    }
    return sum;
}

static num pi_digits(void) {
    num total = 0;
    for (num digits = 500; digits <= 3000; digits += 500) total += spigot(digits);
    return total;
}

enum { NODES = 5000, DEGREE = 6 };
static num target[NODES][DEGREE], length[NODES][DEGREE];

static num next_below(num limit) {
    seed = seed * 48271 % 2147483647;
    return seed % limit;
}

static num search(num start) {
    num dist[NODES], keys[NODES * DEGREE + 1], nodes[NODES * DEGREE + 1], size = 1, sum = 0;
    for (num i = 0; i < NODES; i++) dist[i] = 1000000000;
    dist[start] = keys[1] = 0;
    nodes[1] = start;
    while (size > 0) {
        num here = nodes[1], far = keys[1], key = keys[size], node = nodes[size], i = 1;
        size--;
        while (2 * i <= size) {
            num child = 2 * i;
            if (child < size && keys[child + 1] < keys[child]) child++;
            if (keys[child] >= key) break;
            keys[i] = keys[child];
            nodes[i] = nodes[child];
            i = child;
        }
        keys[i] = key;
        nodes[i] = node;
        if (far != dist[here]) continue;
        sum += far;
        for (num edge = 0; edge < DEGREE; edge++) {
            num there = target[here][edge], through = far + length[here][edge];
            if (through >= dist[there]) continue;
            dist[there] = through;
            for (i = ++size; i > 1 && keys[i / 2] > through; i /= 2) {
                keys[i] = keys[i / 2];
                nodes[i] = nodes[i / 2];
            }
            keys[i] = through;
            nodes[i] = there;
        }
    }
    return sum;
}

static num dijkstra(void) {
    num total = 0;
    seed = 19;
    for (num i = 0; i < NODES; i++)
        for (num edge = 0; edge < DEGREE; edge++) {
            target[i][edge] = next_below(NODES);
            length[i][edge] = next_below(100) + 1;
        }
    for (num start = 0; start < 350; start++) total += search(start);
    return total;
}

static num next_value(void) { return seed = (seed * 1103 + 12345) % 1000003; }

static num trial(num n) {
    num v[10000], sum = 0;
    for (num i = 0; i < n; i++) v[i] = next_value();
    for (num gap = n / 2; gap > 0; gap /= 2)
        for (num i = gap; i < n; i++) {
            num kept = v[i], j = i;
            for (; j >= gap && v[j - gap] > kept; j -= gap) v[j] = v[j - gap];
            v[j] = kept;
        }
    for (num i = 0; i < n; i++) {
        num wanted = next_value(), low = 0, high = n;
        while (low < high) {
            num middle = (low + high) / 2;
            if (v[middle] < wanted) low = middle + 1;
            else high = middle;
        }
        sum += low + v[i] * i;
    }
    return sum;
}

static num shell_sort(void) {
    num total = 0;
    seed = 23;
    for (num round = 0; round < 150; round++) total += trial(10000 - round);
    return total;
}

int main(int argc, char **argv) {
    static const struct { const char *name; num (*run)(void); } workloads[] = {
        {"floyd", floyd}, {"edit_distance", edit_distance}, {"heap_sort", heap_sort}, {"maze", maze},
        {"gauss", gauss}, {"pi_digits", pi_digits}, {"dijkstra", dijkstra}, {"shell_sort", shell_sort},
    };
    for (size_t i = 0; argc == 2 && i < sizeof workloads / sizeof *workloads; i++)
        if (strcmp(argv[1], workloads[i].name) == 0) {
            printf("%lld\n", workloads[i].run());
            return 0;
        }
    return 77;
}
