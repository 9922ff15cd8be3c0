"""Types at a lamb that runs on a terminal: accents, a paste, and Ctrl-C in a run and in the REPL.

Usage: console.py COMMAND..., where the command starts lamb, under Wine or not.
"""

import os
import pty
import re
import select
import signal
import sys
import tempfile
import termios
import time
from pathlib import Path

PATIENCE_SECONDS = 120
ESCAPES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")


class Terminal:
    """A process with a terminal of its own."""

    def __init__(self, command: list[str]) -> None:
        self.unread = b""
        self.process, self.line = pty.fork()
        if self.process == 0:
            termios.tcsetwinsize(0, (40, 120))
            # A script's background job ignores Ctrl-C, and lamb would inherit that.
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            os.execvpe(command[0], command, os.environ | {"TERM": "xterm", "NO_COLOR": "1"})

    def type(self, keys: str) -> None:
        # Wine takes the terminal over only once the program reads, and garbles what comes earlier.
        time.sleep(2)
        os.write(self.line, keys.encode())

    def shows(self, text: str, seconds: float) -> bool:
        """Waits for a text. Spaces are ignored, since Wine moves the cursor in place of some."""
        deadline = time.monotonic() + seconds
        while text.replace(" ", "") not in ESCAPES.sub("", self.unread.decode(errors="ignore")).replace(" ", ""):
            if not select.select([self.line], [], [], max(0, deadline - time.monotonic()))[0]:
                return False
            self.unread += os.read(self.line, 4096)
        self.unread = b""
        return True

    def expect(self, text: str) -> None:
        if not self.shows(text, PATIENCE_SECONDS):
            sys.exit(f"the terminal does not show {text!r}, but {self.unread!r}")

    def wait(self) -> int:
        return os.waitstatus_to_exitcode(os.waitpid(self.process, 0)[1])


def check_run(lamb: list[str], folder: Path) -> None:
    program = folder / "eco.roonie"
    program.write_text(
        'program p; main { var string s; print("¿Qué?\\n"); read(s); print("«", s, "»\\n", "unfinished");'
        " while (True) { } }",
        encoding="utf-8",
    )
    terminal = Terminal([*lamb, "run", str(program)])
    terminal.expect("¿Qué?")
    terminal.type("añoλ\r")
    terminal.expect("«añoλ»")
    terminal.type("\x03")
    terminal.expect("unfinished")
    if terminal.wait() == 0:
        sys.exit("an interrupted run ended with status 0")


def check_repl(lamb: list[str]) -> None:
    terminal = Terminal([*lamb, "repl"])
    terminal.expect("lamb>")
    terminal.type("func spin :: num n => num (spin(n))\r*(111, 3)\r")
    terminal.expect("333")
    terminal.type("spin(1)\r")
    time.sleep(1)
    terminal.type("\x03")
    terminal.expect("the program was stopped")
    terminal.type("insert('ñ', ['é'])\r")
    terminal.expect('"ñé"')
    terminal.type(":quit\r")
    if terminal.wait() != 0:
        sys.exit("the REPL ended with an error")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = folder
        check_run(sys.argv[1:], Path(folder))
        check_repl(sys.argv[1:])
    print("console: 2 passed, 0 failed")


if __name__ == "__main__":
    main()
