// The terminal: it shows output, and edits the line that a program is waiting for.

import { FitAddon } from "@xterm/addon-fit";
import { type IMarker, Terminal as Xterm } from "@xterm/xterm";
import "@xterm/xterm/css/xterm.css";

const SCROLLBACK_LINES = 10_000;
const MOST_TRANSCRIBED = 20_000;
const [INTERRUPT, END_OF_INPUT, ERASE_LINE, DELETE, ESCAPE] = [
  "\x03",
  "\x04",
  "\x15",
  "\x7f",
  "\x1b",
];
const [HIDE_CURSOR, SHOW_CURSOR, ERASE_BELOW, RESET] = [
  "\x1b[?25l",
  "\x1b[?25h",
  "\x1b[J",
  "\x1bc",
];
const [BOLD, FAINT, PLAIN] = ["\x1b[1m", "\x1b[90m", "\x1b[m"];
// eslint-disable-next-line no-control-regex -- these are the codes that colour lamb's reports
const COLOURS = /\x1b\[[\d;]*m/g;

interface Prompt {
  typed: string[];
  resolve: (line: string | null) => void;
  /** Where the line begins. It is known once all earlier output is on the screen. */
  start?: { marker: IMarker; column: number };
}

export class Terminal {
  private readonly xterm = new Xterm({
    convertEol: true,
    cursorBlink: true,
    fontSize: 14,
    lineHeight: 1.2,
    minimumContrastRatio: 4.5,
    scrollback: SCROLLBACK_LINES,
  });
  /** xterm.js writes later, and redrawing a line needs to know where the earlier writes ended. */
  private written = Promise.resolve();
  private prompt: Prompt | null = null;
  private typedAhead: string[] = [];
  private isAtLineStart = true;

  constructor(
    private readonly parent: HTMLElement,
    private readonly transcript: HTMLElement,
    interrupt: () => void,
  ) {
    const fit = new FitAddon();
    this.xterm.loadAddon(fit);
    this.followTheme();
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.followTheme());
    this.xterm.open(parent);
    new ResizeObserver(() => parent.clientWidth > 0 && fit.fit()).observe(parent);

    this.xterm.attachCustomKeyEventHandler(({ key, ctrlKey }) => {
      const copies = key === "c" && this.xterm.hasSelection();
      const isForBrowser = key === "Tab" || (ctrlKey && (key === "v" || copies));
      return !isForBrowser;
    });
    this.xterm.onData((keys) => {
      if (keys === INTERRUPT) return interrupt();
      if (!keys.startsWith(ESCAPE)) this.typedAhead = this.typedAhead.concat([...keys]);
      this.takeKeys();
    });
  }

  clear(): void {
    this.cancelInput();
    this.transcript.textContent = "";
    this.isAtLineStart = true;
    this.draw(() => RESET + HIDE_CURSOR);
  }

  /** The compiler has replaced every control character of a program's own. */
  write(text: string): void {
    this.transcribe(text);
    this.draw(() => text);
  }

  /** Writes lamb's own words, on lines of their own. */
  report(text: string): void {
    this.write(`${this.isAtLineStart ? "" : "\n"}${text}\n`);
  }

  remark(text: string): void {
    this.report(FAINT + text + PLAIN);
  }

  readLine(): Promise<string | null> {
    return new Promise((resolve) => {
      const prompt: Prompt = (this.prompt = { typed: [], resolve });
      this.draw(() => {
        const column = this.xterm.buffer.active.cursorX;
        prompt.start = { marker: this.xterm.registerMarker(), column };
        return SHOW_CURSOR;
      });
      this.xterm.scrollToBottom();
      this.xterm.focus();
      this.takeKeys();
    });
  }

  cancelInput(): void {
    this.typedAhead = [];
    if (this.prompt) this.endPrompt(this.prompt, null);
  }

  private takeKeys(): void {
    const prompt = this.prompt;
    if (!prompt) return;
    for (let key; (key = this.typedAhead.shift());) {
      if (key === "\r") return this.endPrompt(prompt, prompt.typed.join(""));
      if (key === END_OF_INPUT && prompt.typed.length === 0) return this.endPrompt(prompt, null);
      if (key === DELETE || key === "\b") prompt.typed.pop();
      else if (key === ERASE_LINE) prompt.typed = [];
      else if (key === "\t" || !/\p{Cc}/u.test(key)) prompt.typed.push(key);
    }
    this.redraw(prompt);
  }

  private endPrompt(prompt: Prompt, line: string | null): void {
    this.prompt = null;
    this.redraw(prompt);
    this.transcribe(prompt.typed.join(""));
    if (line !== null) this.write("\n");
    this.draw(() => {
      prompt.start?.marker.dispose();
      return HIDE_CURSOR;
    });
    prompt.resolve(line);
  }

  private redraw(prompt: Prompt): void {
    this.draw(() => {
      if (!prompt.start) return "";
      const row = Math.max(0, prompt.start.marker.line - this.xterm.buffer.active.baseY);
      // After output that just fills its row, the cursor stands one past the last column.
      const wrap = prompt.start.column >= this.xterm.cols ? "\n" : "";
      const home = `${ESCAPE}[${row + 1};${prompt.start.column + 1}H${wrap}`;
      return home + ERASE_BELOW + BOLD + prompt.typed.join("") + PLAIN;
    });
  }

  private draw(text: () => string): void {
    this.written = this.written.then(() => new Promise((done) => this.xterm.write(text(), done)));
  }

  /** Screen readers get the output as plain text. */
  private transcribe(text: string): void {
    const plain = text.replace(COLOURS, "");
    if (plain) this.isAtLineStart = plain.endsWith("\n");
    this.transcript.append(plain);
    const all = this.transcript.textContent;
    if (all.length > 2 * MOST_TRANSCRIBED)
      this.transcript.textContent = all.slice(-MOST_TRANSCRIBED);
  }

  private followTheme(): void {
    const style = getComputedStyle(this.parent);
    const value = (name: string): string => style.getPropertyValue(name).trim();
    this.xterm.options.fontFamily = value("--mono");
    this.xterm.options.theme = {
      background: value("--paper"),
      foreground: value("--ink"),
      cursor: value("--ink"),
      selectionBackground: value("--selection"),
      brightBlack: value("--faint"),
      brightRed: value("--error"),
    };
  }
}
