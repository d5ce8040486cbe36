/** From no workers: a sweep and a job that outlives any worker, on a stand-in that kills each worker after 10 s. */
import { startReceiver } from "../soak/receiver.js";
import { startPlatform } from "./platform.js";
import { listProcesses } from "./processes.js";
import { completion, type Row, seconds, tinySweep } from "./rig.js";
import { longJob, Scene, until } from "./scene.js";

const LIFE_SECONDS = 10;
const JOBS = 500;

export function measureServerless(quick: boolean): Promise<Row[]> {
  const timeLimit = quick ? 12 : 30;
  return Scene.play(async (scene) => {
    await scene.redis();
    const platform = scene.keep(await startPlatform({ ...scene.env, SITEQ_WAKE_MAX_WORKERS: "2" }, LIFE_SECONDS));
    const receiver = await startReceiver(() => 1);
    scene.keep({ stop: receiver.close });
    scene.env = platform.env;
    await scene.connect();
    const { client } = scene;
    const { webhook, events } = receiver;
    const pids = new Set<number>();

    const elapsed = await seconds(async () => {
      const { id } = await client.submit({ ...longJob(timeLimit), webhook });
      const batch = await client.submitBatch({ ...tinySweep(JOBS), webhook });
      await until(() => {
        for (const { pid } of platform.running) pids.add(pid);
        return events.has(id) && events.has(batch.id);
      });
      await completion(client, batch);
      if ((await client.getJob(id)).result?.stoppedBy !== "timeLimit") throw new Error("The long job did not complete");
    });
    await until(() => platform.running.size === 0);
    const left = listProcesses().filter(({ pid, parent }) => pids.has(pid) || pids.has(parent)).length;
    const { started, killed } = platform.tally;
    return [
      {
        figure: `From no workers, each with a life of ${LIFE_SECONDS} s: ${JOBS} swept jobs, one job of ${timeLimit} s, and their webhooks`,
        measured: `${elapsed.toFixed(0)} s on ${started} workers, of which ${killed} had to be killed and ${left} are left`,
      },
    ];
  });
}
