/** The kinds of errand, for a helper that is given one by name. */

import { loadHighs } from "../engine/highs.js";
import { unpack } from "../errands/portable.js";
import { type ErrandKind, type ErrandName, type Scene, StandIn } from "../errands/stand-in.js";
import { NODE_ERRAND } from "../relaxation/tree/errand.js";
import { componentErrand } from "../techniques/components/errand.js";
import { NEIGHBOURHOOD_ERRAND } from "../techniques/neighbourhoods/subproblem.js";
import { solveAuto } from "./auto.js";

type Kind = ErrandKind<unknown, never, unknown>;

const KINDS: Record<ErrandName, () => Kind | Promise<Kind>> = {
  node: () => NODE_ERRAND,
  neighbourhood: () => NEIGHBOURHOOD_ERRAND,
  component: () => loadHighs().then((highs) => componentErrand((part) => solveAuto(part, highs))),
};

export async function standInFor(packed: unknown): Promise<StandIn> {
  const scene = unpack(packed) as Scene;
  return new StandIn((await KINDS[scene.name]()) as ErrandKind<unknown, unknown, unknown>, scene);
}
