// The factorial of 20,000, which has 77,338 digits. It needs --big-ints.
func int : factorial(int : n) {
    int : product = 1;
    while (n > 1) {
        product = product * n;
        n = n - 1;
    }
    ret product;
}

main {
    int : whole = factorial(20000);
    out(whole / factorial(19998), whole > 1e308, "/n");
}
