/** Many small problems by `auto`, in one warmed process. Those that are not proven at once go to textbook HiGHS too. */
import { formatGap, formatSeconds } from "../../formats/write/numbers.js";
import { resolveModel } from "../../shared/schema/model.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import { runSolver } from "../../solver/methods/run.js";
import { warmUp } from "../../solver/pool/warm-up.js";
import type { BenchOptions } from "../options.js";
import { mixedCases } from "./mixed-cases.js";
import { gapOf, type Measurement, measure, practise, printHeader, printRow } from "./setup.js";

const AT_ONCE_SECONDS = 0.2;

/** With no scaling, HiGHS gets some problems wrong. */
function verdictOn(peer: Measurement, own: Measurement): string {
  if (!peer.proven) return "unproven";
  const [objective, tolerance] = [peer.objective ?? Infinity, 1e-3 * (own.objective ?? 0)];
  const isWrong = objective < (own.bound ?? 0) - tolerance || objective > (own.objective ?? Infinity) + tolerance;
  return isWrong ? "wrong" : "proven";
}

export async function run({ quick, seconds = 5 }: BenchOptions): Promise<void> {
  await practise(warmUp);

  const cases = mixedCases(quick ? 40 : undefined);
  const slow: string[] = [];
  for (const { name, load } of cases) {
    const { data, model } = await load();
    const task = { data, model: resolveModel(model), solver: resolveSolver({ timeLimit: AT_ONCE_SECONDS }) };
    const startedAt = performance.now();
    const { stoppedBy } = await runSolver(task, () => {});
    if (stoppedBy !== "proof" || performance.now() - startedAt >= 1000 * AT_ONCE_SECONDS) slow.push(name);
  }
  console.log(`${cases.length - slow.length} of ${cases.length} ended with a proof within ${AT_ONCE_SECONDS} s.`);
  console.log(`The others have ${seconds} s. "Slower" is more than twice the peer's time plus ${AT_ONCE_SECONDS} s.`);
  printHeader(["Instance", "Gap", "Time", "Peer", "Peer: time", "Slower"]);
  for (const name of slow) {
    const [own, peer] = await Promise.all([measure({ name, seconds }), measure({ name, seconds, textbook: true })]);
    const verdict = verdictOn(peer, own);
    const isSlower = verdict === "proven" && own.seconds > 2 * peer.seconds + AT_ONCE_SECONDS;
    printRow([
      name,
      formatGap(gapOf(own)),
      formatSeconds(own.seconds),
      verdict,
      formatSeconds(peer.seconds),
      isSlower ? "yes" : "",
    ]);
    if (own.error) throw new Error(`The answer for ${name} is wrong: ${own.error}`);
  }
}
