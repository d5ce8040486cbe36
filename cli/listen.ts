/** The API on a port. */
import { createApp } from "../api/app.js";
import type { Logger } from "../shared/logger.js";
import type { Settings } from "../shared/settings.js";
import { type Address, type RunningServer, serve } from "./server.js";

export async function listen(address: Address, settings: Settings, logger: Logger): Promise<RunningServer> {
  const app = createApp({ settings, logger });
  const server = await serve(app, address).catch(async (error: unknown) => {
    await app.close();
    throw error;
  });
  return {
    url: server.url,
    async stop(): Promise<void> {
      await Promise.all([server.stop(), app.close()]);
    },
  };
}
