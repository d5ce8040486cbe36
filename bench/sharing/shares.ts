/** The solver time that an owner with tiny jobs gets beside one who floods the service with long ones. */
import { setTimeout as sleep } from "node:timers/promises";
import { formatCount } from "../../shared/limits.js";
import { type Row, tinySweep } from "../service/rig.js";
import { longJob, until } from "../service/scene.js";
import { type Owner, withOwners } from "./owners.js";

const LONG_SECONDS = 4;

export function measureShares(quick: boolean): Promise<Row[]> {
  const span = quick ? 16 : 60;
  return withOwners(async ({ url, flooder, neighbour }) => {
    async function solverSeconds({ headers }: Owner): Promise<number> {
      const response = await fetch(`${url}/v1/usage`, { headers });
      if (!response.ok) throw new Error(`GET /v1/usage answered ${response.status}`);
      return ((await response.json()) as { solverSeconds: number }).solverSeconds;
    }
    const usage = (): Promise<number[]> => Promise.all([neighbour, flooder].map(solverSeconds));
    const sweep = { "solver.seed": { from: 1, to: 1_000 } };
    const flood = await flooder.client.submitBatch({ ...longJob(LONG_SECONDS), sweep });
    // The neighbour comes when the flood holds every slot, just after its first jobs have ended.
    const longBefore = await until(async () => {
      const { completed } = (await flooder.client.getBatch(flood.id)).counts;
      return completed >= 2 ? completed : null;
    });
    const before = await usage();
    const tiny = await neighbour.client.submitBatch(tinySweep(100_000));
    await sleep(span * 1000);
    const [own, other] = (await usage()).map((after, side) => after - before[side]);
    const [{ counts }, long] = await Promise.all([
      neighbour.client.getBatch(tiny.id),
      flooder.client.getBatch(flood.id),
    ]);
    if (counts.queued === 0) throw new Error("The backlog of tiny jobs ran out");
    return [
      {
        figure: `The share of solver time for tiny jobs beside a flood of ${LONG_SECONDS} s jobs, over ${span} s on two slots`,
        measured: `${((100 * own) / (own + other)).toFixed(0)}%: ${own.toFixed(1)} s against ${other.toFixed(1)} s`,
      },
      {
        figure: "The jobs that ended in that time",
        measured: `${formatCount(counts.completed)} tiny and ${long.counts.completed - longBefore} long`,
      },
    ];
  });
}
