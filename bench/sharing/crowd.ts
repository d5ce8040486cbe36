/** A neighbour's requests while one owner abandons large exports, and owes webhooks to receivers that hang. */
import { once } from "node:events";
import { get } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { formatCount } from "../../shared/limits.js";
import { familyMb } from "../service/processes.js";
import { type Row, sampling, tenPoints } from "../service/rig.js";
import { hastyJob, type SharedRig, timed, withOwners } from "./owners.js";
import { timeWebhook, withFlood } from "./webhooks.js";

const EXPORTS = 200;
/** How long the flooder waits for its exports before it hangs up. */
const HANG_UP_MS = 1_000;
/** About 350 KB, which the API parses in the same child processes that write exports. */
const SUBMITTED_POINTS = 23_000;

async function abandonExports({ url, flooder: { headers } }: SharedRig, jobId: string): Promise<void> {
  const requests = Array.from({ length: EXPORTS }, () =>
    get(`${url}/v1/jobs/${jobId}/solution?format=xlsx`, { headers, agent: false }).on("error", () => {}),
  );
  await Promise.all(requests.map((request) => once(request, "finish")));
  await sleep(HANG_UP_MS);
  for (const request of requests) request.destroy();
}

export function measureCrowd(quick: boolean): Promise<Row[]> {
  const [points, watchSeconds] = quick ? [20_000, 2] : [100_000, 20];
  return withOwners(async (rig) => {
    const { api, flooder, neighbour } = rig;
    const large = await flooder.client.run(hastyJob(points));
    if (!large.result?.assignment) throw new Error(`The large job has no solution: ${JSON.stringify(large.error)}`);
    const small = await neighbour.client.run(tenPoints(1));
    const request = hastyJob(SUBMITTED_POINTS);

    async function crowd(): Promise<string[]> {
      await abandonExports(rig, large.id);
      const times = await Promise.all([
        timed(() => neighbour.client.submit(request)),
        timed(() => neighbour.client.exportSolution(small.id, "svg")),
        timeWebhook(neighbour),
      ]);
      // Exports that went on without their clients would show in the memory.
      await sleep(watchSeconds * 1000);
      return times;
    }
    const memory: number[] = [];
    const [submit, svg, webhook] = await withFlood(flooder, [1_000, 10], () => {
      memory.push(familyMb(api.pid));
      return sampling(crowd(), 250, () => memory.push(familyMb(api.pid)));
    });
    return [
      {
        figure:
          `Another owner's submit of ${formatCount(SUBMITTED_POINTS)} points, after ${EXPORTS} abandoned workbooks of ` +
          `${formatCount(points)} points, and with 1,000 messages owed to ten hanging receivers`,
        measured: submit,
      },
      { figure: "That owner's export of a small map, at the same time", measured: svg },
      { figure: "That owner's webhook, from its job's submit", measured: webhook },
      {
        figure: "Memory of the API and its children: before, at the peak, and after",
        measured: `${[memory[0], Math.max(...memory), memory[memory.length - 1]].map(Math.round).join(", ")} MB`,
      },
    ];
  });
}
