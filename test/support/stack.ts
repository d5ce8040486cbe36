import { SiteqClient } from "../../client/client.js";
import { loadSettings } from "../../shared/settings.js";
import { runWorker, serveApi } from "./http.js";
import { type Namespace, TEST_ENV } from "./redis.js";

/** Call inside a test: an API, its typed client and a worker. With `workers: 0` there is no worker until `addWorker`. */
export async function startStack(
  namespace: Namespace,
  { env: own = {}, workers = 1 }: { env?: Record<string, string>; workers?: 0 | 1 } = {},
) {
  const env = { ...TEST_ENV, ...namespace.env, ...own };
  const addWorker = () => runWorker(env);
  if (workers > 0) await addWorker();
  const { url } = await serveApi(env);
  return { url, client: new SiteqClient({ url, apiKey: loadSettings(env).apiKeys[0]?.secret }), addWorker };
}
