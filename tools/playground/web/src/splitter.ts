// The line between two panes. Dragging it, or the arrow keys, shares the room between them.

const MIN_PERCENT = 15;
const MAX_PERCENT = 85;
const KEY_STEP = 5;

/** It sets `--NAME` on its parent to the first pane's share, where NAME is its own id. */
export function makeSplitter(line: HTMLElement): void {
  const grid = line.parentElement ?? line;
  const isUpright = line.ariaOrientation === "vertical";
  const set = (percent: number): void => {
    line.ariaValueNow = String(Math.round(Math.max(MIN_PERCENT, Math.min(MAX_PERCENT, percent))));
    grid.style.setProperty(`--${line.id}`, `${line.ariaValueNow}%`);
  };
  line.ariaValueMin = String(MIN_PERCENT);
  line.ariaValueMax = String(MAX_PERCENT);
  set(Number(line.ariaValueNow));

  line.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    line.setPointerCapture(event.pointerId);
  });
  line.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    if (!line.hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = grid.getBoundingClientRect();
    set(100 * (isUpright ? (clientX - left) / width : (clientY - top) / height));
  });
  line.addEventListener("keydown", (event) => {
    const direction = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    set(Number(line.ariaValueNow) + direction * KEY_STEP);
  });
}
