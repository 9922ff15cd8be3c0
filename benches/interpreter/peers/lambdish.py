"""The interpreter's Lambdish workloads. The first argument names one."""
import sys
from typing import TypeAlias

# A list is None, or a pair of its head and its tail.
List: TypeAlias = "tuple[int, List] | None"


def fib(n: int) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


def random_list(n: int, seed: int) -> List:
    if n == 0:
        return None
    return seed, random_list(n - 1, seed * 2027 % 999983)


def alternate(items: List) -> List:
    if items is None:
        return None
    head, tail = items
    if tail is None:
        return items
    return head, alternate(tail[1])


def merge(a: List, b: List) -> List:
    if a is None:
        return b
    if b is None:
        return a
    if a[0] > b[0]:
        return b[0], merge(a, b[1])
    return a[0], merge(a[1], b)


def sort(items: List) -> List:
    if items is None or items[1] is None:
        return items
    return merge(sort(alternate(items)), sort(alternate(items[1])))


def checksum(items: List, total: int) -> int:
    while items is not None:
        head, items = items
        total = (total * 31 + head) % 999983
    return total


def mergesort(rounds: int, n: int) -> int:
    total = 0
    for seed in range(rounds, 0, -1):
        total = checksum(sort(random_list(n, seed)), total)
    return total


sys.setrecursionlimit(10000)
print({"fib": lambda: fib(32), "mergesort": lambda: mergesort(40, 4000)}[sys.argv[1]]())
