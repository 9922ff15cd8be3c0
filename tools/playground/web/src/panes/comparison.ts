// The times of the two back ends, as bars.

import { element } from "../dom";
import type { Ending } from "../protocol";

export function duration(seconds: number): string {
  const rounded = (value: number): string => String(Number(value.toPrecision(3)));
  return seconds < 1 ? `${rounded(seconds * 1000)} ms` : `${rounded(seconds)} s`;
}

export function drawComparison(figure: HTMLElement, interpreted: Ending, native: Ending): void {
  const nativeSeconds = native.compileSeconds + native.runSeconds;
  const longest = Math.max(interpreted.runSeconds, nativeSeconds);
  const part = (kind: string, seconds: number): HTMLElement =>
    element("span", { class: kind, style: `width: ${(100 * seconds) / longest}%` });
  const row = (name: string, parts: HTMLElement[], time: string): HTMLElement[] => [
    element("span", {}, [name]),
    element("span", { class: "track", role: "img", "aria-label": `${name}: ${time}` }, parts),
    element("span", {}, [time]),
  ];

  const over = interpreted.isOutOfTime ? "over " : "";
  const ratio = interpreted.runSeconds / nativeSeconds;
  const verdict =
    ratio >= 1
      ? `The JIT is ${over}${ratio.toFixed(1)} times as fast, compiling included.`
      : "The interpreter is faster here: this program runs too briefly to repay compiling it.";
  const parts = `The JIT compiled for ${duration(native.compileSeconds)} (striped), and ran for ${duration(native.runSeconds)}.`;
  figure.replaceChildren(
    ...row(
      "Interpreter",
      [part("running", interpreted.runSeconds)],
      over + duration(interpreted.runSeconds),
    ),
    ...row(
      "JIT",
      [part("compiling", native.compileSeconds), part("running", native.runSeconds)],
      duration(nativeSeconds),
    ),
    element("figcaption", {}, [`${verdict} ${parts}`]),
  );
  figure.hidden = false;
}
