/** What the solver's thread and its helpers say to each other. */

import type { ErrandName, Outcome } from "./stand-in.js";

/** What the one word of an offer's `state` can be. */
export const [OPEN, CLAIMED, DONE, WITHDRAWN] = [0, 1, 2, 3];

export interface OfferMessage {
  type: "offer";
  name: ErrandName;
  id: number;
  state: Int32Array;
  isUrgent: boolean;
  order: Uint8Array;
}

export type ToHelper = { type: "scene"; name: ErrandName; packed: unknown } | OfferMessage | { type: "end" };

export interface FromHelper {
  id: number;
  outcome: Outcome;
}
