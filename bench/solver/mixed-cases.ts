import { several } from "../hunt/dice.js";
import { randomProblem } from "../hunt/mixed.js";
import type { Case } from "./case.js";

/** Problems of 15 to 70 points that mix every feature, for the suite `small`. */
export function mixedCases(count: number = 400): Case[] {
  return several(count, (at) => ({
    name: `mixed ${at + 1}`,
    group: "mixed",
    load: () => randomProblem(at + 1, 70, 15),
  }));
}
