/** A stand-in for a function platform. Each wake call starts a worker process, which is killed when its time is up. */
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Environment } from "../../shared/settings.js";
import { type Command, siteq } from "./processes.js";

const SECRET = "a-secret-of-the-stand-in";

export interface Platform {
  /** The settings that make a process call it, and those that it was given. */
  env: Environment;
  running: Set<Command>;
  /** `killed` counts the workers that had not ended by themselves in time. */
  tally: { started: number; killed: number; mostAtOnce: number };
  /** This many of the next calls are acknowledged, and then forgotten. */
  callsToLose: number;
  stop(): Promise<void>;
}

export async function startPlatform(settings: Environment, lifeSeconds: number): Promise<Platform> {
  const server = createServer((request, response) => {
    if (request.headers.authorization !== `Bearer ${SECRET}`) return void response.writeHead(401).end();
    response.writeHead(202).end();
    if (platform.callsToLose > 0) platform.callsToLose--;
    else if (server.listening) startWorker();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  const platform: Platform = {
    env: { ...settings, SITEQ_WAKE_URL: url, SITEQ_WAKE_SECRET: SECRET },
    running: new Set(),
    tally: { started: 0, killed: 0, mostAtOnce: 0 },
    callsToLose: 0,
    async stop(): Promise<void> {
      server.close().closeAllConnections();
      await Promise.all([...platform.running].map((worker) => worker.end("SIGKILL")));
    },
  };

  function startWorker(): void {
    const { env, running, tally } = platform;
    const worker = siteq(["worker", "--concurrency", 1, "--idle-exit", 1, "--max-seconds", lifeSeconds], env);
    running.add(worker);
    tally.started++;
    tally.mostAtOnce = Math.max(tally.mostAtOnce, running.size);
    const timer = setTimeout(() => {
      tally.killed++;
      void worker.end("SIGKILL");
    }, lifeSeconds * 1000);
    void worker.exited.then(() => {
      clearTimeout(timer);
      running.delete(worker);
    });
  }
  return platform;
}
