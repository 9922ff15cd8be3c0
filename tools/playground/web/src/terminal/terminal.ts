// The terminal: it shows output, and edits the line that a program is waiting for.

import { FitAddon } from "@xterm/addon-fit";
import { type IMarker, Terminal as Xterm } from "@xterm/xterm";
import "@xterm/xterm/css/xterm.css";

import { withQuotes, wrapped } from "../prose";
import type { Failure } from "../protocol";
import { keysOf, Line } from "./line";
import { COLOURS, reportOf } from "./report";

const SCROLLBACK_LINES = 10_000;
const MAX_TRANSCRIBED = 20_000;
const INTERRUPT = "\x03";
const END_OF_INPUT = "\x04";
const ESCAPE = "\x1b";
const SAVE_CURSOR = "\x1b7";
const RESTORE_CURSOR = "\x1b8";
const HIDE_CURSOR = "\x1b[?25l";
const SHOW_CURSOR = "\x1b[?25h";
const ERASE_BELOW = "\x1b[J";
const RESET = "\x1bc";
const BOLD = "\x1b[1m";
const FAINT = "\x1b[90m";
const PLAIN = "\x1b[m";

interface Prompt {
  line: Line;
  resolve: (line: string | null) => void;
  /** A line that was pasted or typed ahead is whole at once, and is never drawn for editing. */
  isDrawn: boolean;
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
  /** xterm.js writes asynchronously, and redrawing a line must wait for the earlier writes. */
  private written = Promise.resolve();
  /** The output that is last in that queue. More output joins it, so that it is drawn at once. */
  private batch: string[] | null = null;
  private prompt: Prompt | null = null;
  private typedAhead: string[] = [];
  private isAtLineStart = true;
  private readonly history: string[] = [];
  /** All that has been shown since the terminal was cleared. */
  text = "";

  constructor(
    private readonly parent: HTMLElement,
    private readonly transcript: HTMLElement,
    /** It is shown once the first lines have been dropped. */
    private readonly overflow: HTMLElement,
    interrupt: () => void,
  ) {
    const fit = new FitAddon();
    this.xterm.loadAddon(fit);
    this.followTheme();
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.followTheme());
    this.xterm.open(parent);
    fit.fit();
    new ResizeObserver(() => parent.clientWidth > 0 && fit.fit()).observe(parent);

    this.xterm.attachCustomKeyEventHandler(({ key, ctrlKey }) => {
      const copies = key === "c" && this.xterm.hasSelection();
      const isForBrowser = key === "Tab" || (ctrlKey && (key === "v" || copies));
      return !isForBrowser;
    });
    this.xterm.onData((keys) => {
      if (keys === INTERRUPT) return interrupt();
      this.typedAhead = this.typedAhead.concat(keysOf(keys));
      this.takeKeys();
    });
  }

  clear(): void {
    this.cancelInput();
    this.transcript.textContent = this.text = "";
    this.isAtLineStart = true;
    this.draw(() => RESET + HIDE_CURSOR);
  }

  /** The compiler has already replaced any control characters in a program's output. */
  write(text: string): void {
    this.transcribe(text);
    if (this.batch) return void this.batch.push(text);
    const batch = [text];
    this.draw(() => {
      if (this.batch === batch) this.batch = null;
      return batch.join("");
    });
    this.batch = batch;
  }

  report(failure: Failure, source: string): void {
    this.tell(reportOf(failure, source, this.xterm.cols - 1));
  }

  remark(text: string): void {
    this.tell(FAINT + wrapped(withQuotes(text), this.xterm.cols - 1) + PLAIN);
  }

  readLine(): Promise<string | null> {
    return new Promise((resolve) => {
      this.prompt = { line: new Line(this.history), resolve, isDrawn: false };
      this.xterm.scrollToBottom();
      this.takeKeys();
    });
  }

  focus(): void {
    this.xterm.focus();
  }

  cancelInput(): void {
    this.typedAhead = [];
    if (this.prompt) this.endPrompt(this.prompt, null);
  }

  /** Writes lamb's own words, on lines of their own. */
  private tell(text: string): void {
    this.write(`${this.isAtLineStart ? "" : "\n"}${text}\n`);
  }

  private takeKeys(): void {
    const prompt = this.prompt;
    if (!prompt) return;
    for (let key; (key = this.typedAhead.shift());) {
      const { line } = prompt;
      if (key === "\r") return this.endPrompt(prompt, line.text);
      if (key === END_OF_INPUT && !line.text) return this.endPrompt(prompt, null);
      line.press(key);
    }
    this.redraw(prompt);
  }

  private endPrompt(prompt: Prompt, line: string | null): void {
    this.prompt = null;
    if (prompt.isDrawn) {
      this.redraw(prompt);
      this.transcribe(prompt.line.text);
      this.draw(() => {
        prompt.start?.marker.dispose();
        return HIDE_CURSOR;
      });
    } else this.write(BOLD + prompt.line.text + PLAIN);
    if (line && line !== this.history.at(-1)) this.history.push(line);
    if (line !== null) this.write("\n");
    prompt.resolve(line);
  }

  private redraw(prompt: Prompt): void {
    if (!prompt.isDrawn)
      this.draw(() => {
        const column = this.xterm.buffer.active.cursorX;
        prompt.start = { marker: this.xterm.registerMarker(), column };
        return SHOW_CURSOR;
      });
    prompt.isDrawn = true;
    this.draw(() => {
      if (!prompt.start) return "";
      const row = Math.max(0, prompt.start.marker.line - this.xterm.buffer.active.baseY);
      // After output that just fills its row, the cursor stands one past the last column.
      const wrap = prompt.start.column >= this.xterm.cols ? "\n" : "";
      const home = `${ESCAPE}[${row + 1};${prompt.start.column + 1}H${wrap}`;
      const { text, beforeCursor } = prompt.line;
      const rest = text.slice(beforeCursor.length);
      const tail = rest && prompt === this.prompt ? SAVE_CURSOR + rest + RESTORE_CURSOR : rest;
      return home + ERASE_BELOW + BOLD + beforeCursor + tail + PLAIN;
    });
  }

  private draw(text: () => string): void {
    this.batch = null;
    this.written = this.written.then(async () => {
      await new Promise<void>((done) => this.xterm.write(text(), done));
      this.overflow.hidden = this.xterm.buffer.active.baseY < SCROLLBACK_LINES;
    });
  }

  /** Screen readers get the output as plain text. */
  private transcribe(text: string): void {
    const plain = text.replace(COLOURS, "");
    if (plain) this.isAtLineStart = plain.endsWith("\n");
    this.text += plain;
    this.transcript.append(plain);
    const all = this.transcript.textContent;
    if (all.length > 2 * MAX_TRANSCRIBED) this.transcript.textContent = all.slice(-MAX_TRANSCRIBED);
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
