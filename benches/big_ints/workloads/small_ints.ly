// A loop whose ints all stay small, to show what --big-ints costs where it is not needed.
main {
    int : i;
    int : state = 1;
    int : total;
    while (i < 5000000) {
        state = state * 3 + i;
        while (state > 10000000) {
            state = state - 9999991;
        }
        total = total + state;
        i = i + 1;
    }
    out(total, "/n");
}
