// Which programs each tab has open. `lamb/2/holds/TAB` lists their ids.
//
// A tab reads these lists before it changes a program. It cannot count on telling the other tabs
// afterwards, since a browser may freeze one in the background and close it without waking it.
// The list of a tab that crashed stays behind, and costs only one more copy of a program.

import { freshId, local } from "./store";

const HOLDS = "lamb/2/holds/";
/** It is new at each load, since a duplicated tab starts with a copy of `sessionStorage`. */
const OWN = HOLDS + freshId();

export function hold(ids: string[]): void {
  if (ids.length > 0) local.set(OWN, ids);
  else local.remove(OWN);
}

export function heldElsewhere(): string[] {
  const lists = local.keys(HOLDS).flatMap((key) => (key === OWN ? [] : local.get(key)));
  return lists.filter((id) => typeof id === "string");
}
