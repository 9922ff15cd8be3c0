"""The workloads with unbounded ints. The first argument names one."""
import sys


def factorial(n: int) -> int:
    product = 1
    while n > 1:
        product = product * n
        n = n - 1
    return product


def factorials() -> None:
    whole = factorial(20000)
    print(whole / factorial(19998), whole > 1e308)


def small_ints() -> None:
    i, state, total = 0, 1, 0
    while i < 5000000:
        state = state * 3 + i
        while state > 10000000:
            state = state - 9999991
        total = total + state
        i = i + 1
    print(total)


{"factorial": factorials, "small_ints": small_ints}[sys.argv[1]]()
