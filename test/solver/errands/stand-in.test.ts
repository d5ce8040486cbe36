import { isDeepStrictEqual } from "node:util";
import { deserialize, serialize } from "node:v8";
import { expect, onTestFinished, test, vi } from "vitest";
import { runTrial } from "../../../bench/hunt/trial.js";
import { blobPoints } from "../../../bench/instances.js";
import { Workspace } from "../../../solver/engine/workspace.js";
import { Errands } from "../../../solver/errands/errands.js";
import { pack, unpack } from "../../../solver/errands/portable.js";
import { StandIn, sceneOf } from "../../../solver/errands/stand-in.js";
import { searchOf, seeds } from "../auto/run-auto.js";

const carried = (scene) => unpack(structuredClone(pack(scene)));

test("an errand gives the same report and work on a new stand-in, from a copy of its scene and its order", async () => {
  const compared = { node: 0, neighbourhood: 0, component: 0 };
  const differing: string[] = [];
  const { take } = Errands.prototype;
  const spy = vi.spyOn(Errands.prototype, "take").mockImplementation(function (errand) {
    if (this.workspace.search.isErrand || this.taken % 3 === 1) return take.call(this, errand);
    const order = deserialize(serialize(errand.order));
    const report = take.call(this, errand);
    const again = new StandIn(this.kind, carried(this.scene)).run(order, () => false);
    if (!isDeepStrictEqual(structuredClone(again), structuredClone(errand.outcome))) differing.push(this.kind.name);
    compared[this.kind.name]++;
    return report;
  });
  onTestFinished(() => spy.mockRestore());
  for (const seed of seeds(900_000, 80)) {
    const { runs } = await runTrial(seed);
    expect([differing, runs.flatMap(({ faults }) => faults)], `seed ${seed}`).toEqual([[], []]);
  }
  expect(Math.min(...Object.values(compared)), JSON.stringify(compared)).toBeGreaterThan(10);
});

test("a large problem's costs reach another thread without a copy", () => {
  const points = blobPoints({ points: 400, blobs: 3, seed: 1 });
  const workspace = new Workspace(searchOf({ data: { points }, model: { maxCenters: 3 } }).search);
  const { table } = workspace.prepared;
  const { prepared } = carried(sceneOf(workspace, "node", null));
  table[5] = -1;
  expect([prepared.cost(5, 0), prepared.geometry.sites === prepared.geometry.points]).toEqual([-1, true]);
});

test("a scene with a class that cannot be carried is refused", () => {
  expect(() => pack({ brief: new Map() })).toThrow("An errand cannot take a Map to another thread");
});
