import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { builtPath } from "../../../shared/package.js";
import { Board } from "../../../solver/kernels/board.js";
import { threadCount, useThreads } from "../../../solver/kernels/threads.js";

/** Its kernel says which thread took which chunk, and waits until `together` threads are in the run. */
const kernel = (chunk, thread, together, gate) => {
  Atomics.add(gate, 0, 1);
  Atomics.notify(gate, 0);
  for (let count = Atomics.load(gate, 0); count < together; count = Atomics.load(gate, 0)) Atomics.wait(gate, 0, count);
  return 100 * chunk + thread;
};
const HELPER = `
  const { parentPort, workerData: { url, shared, thread, gate } } = require("node:worker_threads");
  import(url).then(({ Board }) => {
    parentPort.postMessage("ready");
    const board = new Board([(...args) => (${kernel})(...args, gate)], shared);
    for (;;) {
      const { rings } = board;
      board.takeChunks(thread);
      board.awaitRing(thread, rings);
    }
  });`;

test("a run's chunks go to the threads that it allows, and to no other, as their number rises and falls", async () => {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  const board = new Board([(chunk, thread, together) => kernel(chunk, thread, together, gate)]);
  const url = pathToFileURL(builtPath("solver", "kernels", "board.js")).href;
  for (const thread of [1, 2, 3]) {
    const helper = new Worker(HELPER, { eval: true, workerData: { url, shared: board.shared, thread, gate } });
    onTestFinished(async () => void (await helper.terminate()));
    await once(helper, "message");
  }
  for (const threads of [4, 2, 3, 1, 4, 1, 2]) {
    gate[0] = 0;
    board.run(0, 40, threads, [threads]);
    const results = [...board.results.subarray(0, 40)];
    expect(results.map((result) => Math.floor(result / 100))).toEqual([...results.keys()]);
    expect(new Set(results.map((result) => result % 100))).toEqual(new Set(Array(threads).keys()));
  }
});

test.each([
  [1024, 1000, 16],
  [16, 1_000_000, 16],
  [16, 4_000_000, 4],
  [16, 20_000_000, 1],
])("of %i threads asked for %i points, %i fit the kernels' memory", (asked, points, used) => {
  onTestFinished(() => useThreads(1));
  useThreads(asked, points);
  expect(threadCount()).toBe(used);
});
