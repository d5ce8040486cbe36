/** Runs the cases in a thread of their own, which can be ended if one hangs or fills its memory. */
import { parentPort, workerData } from "node:worker_threads";
import { loadCorpus } from "./corpus.js";
import { drawTrial, runTrial } from "./trial.js";

const { from, to, only } = workerData as { from: number; to: number; only?: string };
const corpus = await loadCorpus(only);
parentPort?.postMessage("ready");
for (let seed = from; seed < to; seed++) parentPort?.postMessage(await runTrial(drawTrial(seed, corpus)));
