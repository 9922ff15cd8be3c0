// What the page and the compiler say to each other. The other side is in
// `tools/playground/src/protocol/`.
// Offsets count UTF-16 units from 0, and lines count from 1.

export interface Program {
  /** What errors call it. */
  name?: string;
  language: string;
  text: string;
}

export type CommentMarks = [opener: string, closer: string];

export interface Language {
  id: string;
  name: string;
  extension: string;
  commentMarks: CommentMarks[];
}

export interface Example {
  file: string;
  /** `null` for a workspace of blocks. */
  language: string | null;
  text: string;
}

export interface Catalog {
  languages: Language[];
  examples: Example[];
  passes: string[];
  /** Only `lamb serve` has it. */
  hasJit: boolean;
  limits: { seconds: number; memoryMiB: number; outputMiB: number; steps: number };
}

export type Token = [from: number, to: number, kind: string];

export interface Problem {
  severity: "error" | "warning";
  from: number;
  to: number;
  line: number;
  message: string;
  remarks: string[];
  /** The lines that list the calls which led to a run-time error. */
  calls: string[];
}

export interface Failure {
  message: string;
  /** As `lamb` would print it at a terminal. */
  report: string;
  problems: Problem[];
  /** Whether an imperative program has failed to parse. */
  isSyntax?: boolean;
}

export interface Reply<Answer> {
  answer: Answer;
  failure?: Failure;
}

/** A line of a listing, and the source that it came from. */
export interface Row {
  text: string;
  /** 0 if it came from no place in particular. */
  line: number;
  from: number;
  to: number;
}

export interface Quad extends Row {
  /** A jump has the line of its `if` or loop, but runs no code of that line. */
  runsItsLine: boolean;
}

/** `tools/playground/src/protocol/tree.rs` says which parts each kind has. */
export interface SyntaxNode {
  kind: string;
  from: number;
  to: number;
  parts: SyntaxNode[];
}

export interface SyntaxTree {
  items: SyntaxNode[];
  comments: SyntaxNode[];
}

export interface BasicBlock {
  first: number;
  last: number;
  /** The first quadruple of each block that may follow, and the test's outcome that leads there. */
  successors: [first: number, outcome: boolean | null][];
}

export interface CompiledFunction {
  name: string;
  quads: Quad[];
  blocks: BasicBlock[];
}

export interface ClassicListing {
  /** Why a valid program has no listing, such as that it does not fit the address ranges. */
  refusal: string | null;
  /** The quadruples in order, grouped by function. */
  runs: { name: string; quads: (Row & { named: string })[] }[];
}

export interface Questions {
  catalog: [object, Catalog];
  decode: [{ name: string; base64: string }, { text: string; language: string | null }];
  highlight: [Program, Token[]];
  /** The warnings. Errors come as a failure. */
  check: [Program, Problem[]];
  quads: [Program, CompiledFunction[]];
  classic: [Program, ClassicListing];
  tree: [Program, SyntaxTree];
  tokens: [Program, string];
  ast: [Program, string];
  symbols: [Program, string];
  directory: [Program, string];
  /** The SSA after the pass `after`, or after all passes if that is `null`. */
  opt: [Program & { after: string | null }, Row[]];
  clif: [Program, Row[]];
  asm: [Program, Row[]];
  /** The Markdown of a file under `docs/`. */
  manual: [{ page: string }, string | null];
}

export type Backend = "jit" | "interp";

export interface Job extends Program {
  /** `timed_jit` leaves out the checks for the time limit, so that it runs at full speed. */
  mode: Backend | "timed_jit" | "record";
  seed: number;
}

export interface Variable {
  name: string;
  /** For a temporary, the quadruples that first write it and last read it. */
  lifetime: [number, number] | null;
  /** For a local, the parts of the text in which it is listed. */
  regions: [from: number, to: number][] | null;
  dimensions: number[] | null;
}

/** A scalar as text, or the start of a list. */
export type Element = string | { elements: Element[]; hasMore: boolean };

/** For an array, only those of its first elements that have changed. */
export type Value = Element | { cells: [index: number, value: string][] };

export interface Progress {
  /** How many bytes of UTF-8 the program has written so far. */
  outputBytes: number;
  /** How many lines of input it has asked for. */
  inputLines: number;
}

/** The state just before a quadruple runs. */
export interface Step extends Progress {
  frame: number;
  quad: number;
  /**
   * The variables that the previous step wrote. Each is a global or belongs to this step's frame.
   */
  writes: [isGlobal: boolean, variable: number, value: Value][];
  /** The value that the previous step returned. */
  returned: Element | null;
}

export interface Frame {
  function: number;
  /** The step that is waiting for this call. */
  caller: number | null;
}

export interface Recording {
  functions: CompiledFunction[];
  /** The number of `main`, if the entry does nothing but call it. */
  main: number | null;
  globals: Variable[];
  variables: Variable[][];
  frames: Frame[];
  steps: Step[];
  isCutShort: boolean;
}

export interface Ending {
  failure: Failure | null;
  isOutOfTime: boolean;
  compileSeconds: number;
  runSeconds: number;
  recording: Recording | null;
}

export type RunEvent =
  { kind: "output"; text: string } | { kind: "waiting" } | ({ kind: "ended" } & Ending);
