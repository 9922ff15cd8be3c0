// The line that is being typed for a program, and the keys that edit it.

/** An escape sequence, or one character. */
// eslint-disable-next-line no-control-regex -- a terminal sends its keys so
const KEY = /\x1b(?:\[[\d;]*[A-Z~]|O[A-Z]|.)?|[^]/gu;

export function keysOf(data: string): string[] {
  return data.match(KEY) ?? [];
}

export class Line {
  private characters: string[] = [];
  private cursor = 0;
  /** Which earlier line is showing. One past the last is the new line. */
  private recalled: number;
  private unfinished = "";

  constructor(private readonly history: string[]) {
    this.recalled = history.length;
  }

  get text(): string {
    return this.characters.join("");
  }

  get beforeCursor(): string {
    return this.characters.slice(0, this.cursor).join("");
  }

  press(key: string): void {
    // An arrow has two spellings, and a modifier adds numbers to it.
    // eslint-disable-next-line no-control-regex -- as above
    switch (key.replace(/^\x1b(?:O|\[(?:1;\d)?)/, "ESC ")) {
      case "ESC D":
        return this.moveTo(this.cursor - 1);
      case "ESC C":
        return this.moveTo(this.cursor + 1);
      case "ESC H":
      case "\x01":
        return this.moveTo(0);
      case "ESC F":
      case "\x05":
        return this.moveTo(Infinity);
      case "ESC A":
        return this.recall(this.recalled - 1);
      case "ESC B":
        return this.recall(this.recalled + 1);
      case "ESC 3~":
        return void this.characters.splice(this.cursor, 1);
      case "\x7f":
      case "\b":
        return void (this.cursor > 0 && this.characters.splice(--this.cursor, 1));
      case "\x15":
        return this.replace("");
      default:
        if (key === "\t" || !/\p{Cc}/u.test(key)) this.characters.splice(this.cursor++, 0, key);
    }
  }

  private moveTo(position: number): void {
    this.cursor = Math.max(0, Math.min(position, this.characters.length));
  }

  private recall(index: number): void {
    if (index < 0 || index > this.history.length) return;
    if (this.recalled === this.history.length) this.unfinished = this.text;
    this.recalled = index;
    this.replace(this.history[index] ?? this.unfinished);
  }

  private replace(text: string): void {
    this.characters = [...text];
    this.moveTo(Infinity);
  }
}
