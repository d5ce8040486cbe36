import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { createApp } from "../../api/app.js";
import { SiteqClient } from "../../shared/client/client.js";
import { createLogger } from "../../shared/logger.js";
import { loadSettings } from "../../shared/settings.js";
import { startWorker } from "../../worker/worker.js";
import { type Namespace, TEST_ENV } from "./redis.js";

/**
 * Call inside a test: an API and a worker in this process, with real solver processes, stopped when the test ends.
 * With `workers: 0` there is no worker until `addWorker`.
 */
export async function startStack(
  namespace: Namespace,
  { env = {}, workers = 1 }: { env?: Record<string, string>; workers?: number } = {},
) {
  const settings = loadSettings({ ...TEST_ENV, ...namespace.env, ...env });
  const logger = createLogger(settings);

  async function addApi() {
    const app = createApp({ settings, logger });
    const server = app.listen({ port: 0, host: "127.0.0.1", backlog: 4096 });
    await once(server, "listening");
    onTestFinished(async () => {
      await app.close();
      server.close().closeAllConnections();
    });
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    return { url, client: new SiteqClient({ url, apiKey: settings.apiKeys[0]?.secret }) };
  }

  async function addWorker(concurrency = 1) {
    const worker = await startWorker({ settings, logger, concurrency });
    onTestFinished(() => worker.stop());
    return worker;
  }

  if (workers > 0) await addWorker(workers);
  return { ...(await addApi()), settings, addApi, addWorker };
}
