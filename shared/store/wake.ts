/** The wake call, which asks a platform to start a worker. lua/book-wakes.lua decides when one is needed. */
import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { messageOf } from "../errors.js";
import type { Backend } from "./backend.js";

/**
 * A worker answers only when it has finished, which nobody waits for. The caller waits this long for the request to be
 * written, and then a moment for a refusal.
 */
const WRITE_MS = 2_000;
const REFUSAL_MS = 100;

/** Never rejects. `onFailure` may also be called after it has resolved. */
function post(url: string, secret: string | null, body: string, onFailure: (reason: string) => void): Promise<void> {
  return new Promise((resolve) => {
    const headers = { "content-type": "application/json", ...(secret && { authorization: `Bearer ${secret}` }) };
    const request = (/^https:/i.test(url) ? httpsRequest : httpRequest)(url, { method: "POST", headers, agent: false });
    // The connection stays open, since a platform may stop a worker whose caller has left. It holds up no exit.
    function letGo(): void {
      clearTimeout(timer);
      request.socket?.unref();
      resolve();
    }
    let timer = setTimeout(letGo, WRITE_MS);
    request.on("finish", () => {
      clearTimeout(timer);
      timer = setTimeout(letGo, REFUSAL_MS);
    });
    request.on("response", (response) => {
      const { statusCode = 0 } = response.destroy();
      if (statusCode >= 300) onFailure(`the answer was ${statusCode}`);
      letGo();
    });
    request.on("error", (error) => {
      onFailure(messageOf(error));
      letGo();
    });
    request.end(body);
  });
}

/** Makes the wake calls that are needed now. It never rejects, because the work is stored and a later check calls again. */
export async function wakeIfNeeded(backend: Backend, { leaving = false }: { leaving?: boolean } = {}): Promise<void> {
  const { url, secret, maxWorkers } = backend.settings.wake;
  if (!url) return;
  const args = { leaving, maxWorkers };
  const reply = await backend.run<{ bookings?: string[]; backlog: number }>("book-wakes", args).catch(() => null);
  if (!reply?.bookings) return;
  const { bookings, backlog } = reply;
  backend.logger.info({ calls: bookings.length, backlog }, "Calling for workers");
  await Promise.all(
    bookings.map((booking) =>
      post(url, secret, JSON.stringify({ backlog }), (reason) => {
        backend.logger.warn(`A call to SITEQ_WAKE_URL failed: ${reason}`);
        backend.run("fail-wake", { booking }).catch(() => {});
      }),
    ),
  );
}
