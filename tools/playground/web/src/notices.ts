// Shows messages to the user, as a notice under the top bar or in a dialog.

import { byId } from "./dom";
import { withCode } from "./prose";

export function notify(message: string): void {
  byId("notice").hidden = false;
  byId("notice-text").replaceChildren(...withCode(message));
}

export function dismissNotice(): void {
  byId("notice").hidden = true;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** With `goBack`, the dialog has a button that leads to what it showed before. */
export function showDialog(title: string, body: Node[], goBack?: () => unknown): void {
  Object.assign(byId("dialog-back"), {
    hidden: !goBack,
    onclick: goBack && (() => attempt(goBack)),
  });
  byId("dialog-title").textContent = title;
  byId("dialog-body").replaceChildren(...body);
  byId<HTMLDialogElement>("dialog").showModal();
  byId("dialog-body").scrollTop = 0;
}

export function closeDialog(): void {
  byId<HTMLDialogElement>("dialog").close();
}

/** Runs what a button does. If that fails, the notice says why. */
export function attempt(action: () => unknown, finished?: () => void): void {
  void (async () => {
    try {
      await action();
    } catch (error) {
      notify(messageOf(error));
    }
    finished?.();
  })();
}
