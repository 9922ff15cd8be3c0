// Waits for the compiler when the page opens. Until then the controls are disabled.

import { transport } from "#transport";

import { ask } from "./compiler";
import { byId } from "./dom";
import { dismissNotice, notify } from "./notices";
import type { Catalog } from "./protocol";
import { Outage } from "./transports/transport";

const RETRY_MS = 2000;

/** Shows the progress, and tries again for as long as the compiler is out of reach. */
export async function reachCompiler(): Promise<Catalog> {
  const status = byId("status");
  for (;;) {
    try {
      await transport.load((share) => {
        status.textContent = `Downloading the compiler… ${Math.floor(100 * share)}%`;
      });
      const catalog = await ask("catalog", {});
      dismissNotice();
      return catalog;
    } catch (error) {
      status.textContent = "The compiler has not loaded";
      if (!(error instanceof Outage)) throw error;
      notify(`${error.message} It will keep trying.`);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

export function enableControls(): void {
  for (const group of document.querySelectorAll("fieldset")) group.disabled = false;
}
