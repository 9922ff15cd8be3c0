"""Installs a wheel in a clean virtual environment, and uses it with nothing else on the PATH.

Usage: try_wheel.py WHEEL
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import urllib.request
import venv
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


def expect(is_so: bool, claim: str) -> None:
    if not is_so:
        sys.exit(f"it is not so that {claim}")
    print(f"ok: {claim}")


def check(wheel: str, folder: Path) -> None:
    venv.create(folder, with_pip=True)
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    environment = os.environ | {"PATH": str(scripts)}

    def output_of(command: str, *arguments: str) -> str:
        words = [str(scripts / command), *arguments]
        return subprocess.run(words, env=environment, cwd=folder, check=True, stdout=subprocess.PIPE).stdout.decode()

    output_of("pip", "install", "--no-index", os.path.abspath(wheel))
    shutil.copy(EXAMPLES / "primes.lsh", folder)
    primes = (EXAMPLES / "primes.out").read_text(encoding="utf-8")
    expect(output_of("lamb", "run", "--jit", "primes.lsh") == primes, "an example runs on the JIT")
    output_of("clamb", "primes.lsh")
    expect(output_of("rlamb", "primes.obj") == primes, "clamb and rlamb work")

    serve = [str(scripts / "lamb"), "serve", "--port", "0"]
    with subprocess.Popen(serve, env=environment, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr is not None
            url = next(word for word in server.stderr.readline().split() if word.startswith("http"))
            local = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            expect(b"<script" in local.open(url).read(), "the playground's page is served")
            catalog = json.load(local.open(url + "internal/question", b'{"task": "catalog"}'))
            expect(len(catalog["answer"]["examples"]) > 0, "the playground answers")
        finally:
            server.kill()


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        check(sys.argv[1], Path(folder))


if __name__ == "__main__":
    main()
