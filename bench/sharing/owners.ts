/** A service with a folder of blobs and two owners: one who floods it, and a neighbour. */
import { SiteqClient } from "../../client/client.js";
import type { JobRequest } from "../../shared/schema/job.js";
import { blobPoints } from "../instances.js";
import { startFolder } from "../service/blobs.js";
import { type Rig, seconds, withRig } from "../service/rig.js";

const KEYS = { flooder: "the-key-of-the-flooder", neighbour: "the-key-of-the-neighbour" };
const PATIENCE_SECONDS = 60;

export interface Owner {
  client: SiteqClient;
  headers: Record<string, string>;
}

export interface SharedRig extends Omit<Rig, "client"> {
  flooder: Owner;
  neighbour: Owner;
}

/** It has one worker with two slots. */
export async function withOwners<Value>(use: (rig: SharedRig) => Promise<Value>): Promise<Value> {
  const blobs = await startFolder();
  const settings = {
    ...blobs.env,
    SITEQ_API_KEYS: `flooder:${KEYS.flooder},neighbour:${KEYS.neighbour}`,
    SITEQ_WEBHOOK_ALLOW: "loopback",
  };
  async function start(rig: Rig): Promise<Value> {
    const ownerOf = (apiKey: string): Owner => ({
      client: new SiteqClient({ url: rig.url, apiKey }),
      headers: { authorization: `Bearer ${apiKey}` },
    });
    await rig.addWorker(2);
    return use({ ...rig, flooder: ownerOf(KEYS.flooder), neighbour: ownerOf(KEYS.neighbour) });
  }
  return withRig(start, { settings }).finally(() => blobs.stop());
}

/** It ends with its first solution, which assigns every point. */
export function hastyJob(points: number): JobRequest {
  return {
    data: { points: blobPoints({ points, blobs: 10, seed: 1 }) },
    model: { maxCenters: 10 },
    solver: { gap: 1 },
  };
}

/** How long `task` takes, in words. */
export async function timed(task: () => Promise<unknown>): Promise<string> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<string>((resolve) => {
    timer = setTimeout(resolve, PATIENCE_SECONDS * 1000, `over ${PATIENCE_SECONDS} s`);
  });
  return Promise.race([seconds(task).then((taken) => `${taken.toFixed(2)} s`), late]).finally(() =>
    clearTimeout(timer),
  );
}
