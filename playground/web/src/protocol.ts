// What the page and the compiler say to each other. The other side is lamb's `src/cli/playground/`.
// Offsets count UTF-16 units from 0, and lines count from 1.

export interface Program {
  language: string;
  text: string;
}

export interface Language {
  id: string;
  name: string;
  extension: string;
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
}

export interface Failure {
  message: string;
  /** As `lamb` would print it at a terminal. */
  report: string;
  problems: Problem[];
}

export interface Quad {
  text: string;
  line: number;
  from: number;
  to: number;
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
  /** Why a sound program has no listing: it does not fit the addresses. */
  refusal: string | null;
  /** The quadruples in order, in runs that belong to one function. */
  runs: { name: string; quads: (Quad & { named: string })[] }[];
}

export interface Questions {
  catalog: [object, Catalog];
  decode: [{ name: string; base64: string }, { text: string; language: string | null }];
  highlight: [Program, Token[]];
  /** The warnings. Errors come as a failure. */
  check: [Program, Problem[]];
  quads: [Program, CompiledFunction[]];
  classic: [Program, ClassicListing];
  symbols: [Program, string];
  clif: [Program, string];
  asm: [Program, string];
}

export type Backend = "jit" | "interp";

export interface Job extends Program {
  /** A timed run on the JIT leaves out the polls that let a limit say where the program was. */
  mode: Backend | "timed_jit" | "record";
  seed: number;
}

export interface Variable {
  name: string;
  /** For a temporary: the first and last quadruple at which it matters. */
  lifetime: [number, number] | null;
}

/** The state just before a quadruple runs. */
export interface Step {
  frame: number;
  quad: number;
  /** How much output there is so far, in UTF-8. */
  outputBytes: number;
  /** What the step before has set: a global, or a variable of this step's frame. */
  writes: [isGlobal: boolean, variable: number, value: string][];
}

export interface Frame {
  function: number;
  /** The step that is waiting for this call. */
  caller: number | null;
}

export interface Recording {
  functions: CompiledFunction[];
  globals: string[];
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
