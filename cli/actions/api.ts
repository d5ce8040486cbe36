import { checkBinding } from "../../api/access/keyless.js";
import { createLogger } from "../../shared/logger.js";
import { loadSettings } from "../../shared/settings.js";
import { interruption, whenAborted } from "../interrupt.js";
import { listen } from "../listen.js";
import { defaultPort } from "../server.js";
import { print } from "../terminal/output.js";

export interface ApiFlags {
  host: string;
  port?: number;
  allowNoKeys?: boolean;
}

export async function api({ host, port = defaultPort(), allowNoKeys }: ApiFlags): Promise<void> {
  const settings = loadSettings();
  await checkBinding(host, settings, { allowNoKeys });
  const signal = interruption();
  const running = await listen({ host, port }, settings, createLogger(settings));
  print(`The siteq API is up at ${running.url}`);
  await whenAborted(signal);
  await running.stop();
}
