"""The interpreter's Luyer workloads. The first argument names one."""
import sys


def count_primes(prime: list[bool], limit: int) -> int:
    for i in range(2, limit):
        prime[i] = True
    count = 0
    for i in range(2, limit):
        if prime[i]:
            count += 1
            for j in range(i * i, limit, i):
                prime[j] = False
    return count


def sieve() -> None:
    prime = [False] * 1000200
    print(sum(count_primes(prime, 1000000 + rounds) for rounds in range(4, 0, -1)))


{"sieve": sieve}[sys.argv[1]]()
