/** Native HiGHS as the peer. PEER_PYTHON names a Python that has highspy, numpy and scipy. */
import { execFile, spawnSync } from "node:child_process";
import { promisify } from "node:util";
import { builtPath } from "../shared/package.js";
import type { Measurement } from "./solver/setup.js";

const PYTHON = process.env.PEER_PYTHON ?? "python3";

/** It says so if there is none. */
export function hasPeer(): boolean {
  const isThere = spawnSync(PYTHON, ["-c", "import highspy, numpy, scipy"]).status === 0;
  if (!isThere) console.log("There is no peer. Set PEER_PYTHON to a Python that has highspy, numpy and scipy.");
  return isThere;
}

/** Runs the `peer.py` of a suite on one thread. */
export async function runPeer(suite: string, input: object): Promise<Measurement> {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const running = promisify(execFile)(PYTHON, [builtPath("..", "bench", suite, "peer.py")], { env });
  running.child.stdin?.end(JSON.stringify(input));
  return JSON.parse((await running).stdout);
}
