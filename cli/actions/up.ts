import { resolve } from "node:path";
import { checkBinding } from "../../api/access/keyless.js";
import { InputError } from "../../shared/errors.js";
import { hideSecrets } from "../../shared/logger.js";
import { defaultSlots } from "../../shared/machine.js";
import { loadSettings } from "../../shared/settings.js";
import { interruption, whenAborted } from "../interrupt.js";
import { DEFAULT_DATA_DIR, defaultPort } from "../server.js";
import { admittingLoopback, quietSettings, startStack } from "../stack.js";
import { print, say } from "../terminal/output.js";
import type { ApiFlags } from "./api.js";

export interface UpFlags extends ApiFlags {
  workers?: number;
  threads?: number;
  dataDir?: string;
}

export async function up({
  host,
  port = defaultPort(),
  allowNoKeys,
  threads = 1,
  workers = defaultSlots(threads),
  ...flags
}: UpFlags): Promise<void> {
  const given = process.stderr.isTTY ? quietSettings() : loadSettings();
  const external = Boolean(process.env.REDIS_URL?.trim());
  if (external && flags.dataDir !== undefined) {
    throw new InputError("--data-dir is for the embedded Redis, which is not used while REDIS_URL is set.");
  }
  const dataDir = external ? null : resolve(flags.dataDir ?? DEFAULT_DATA_DIR);
  await checkBinding(host, given, { allowNoKeys });
  const keyless = given.apiKeys.length === 0;
  const settings = keyless && !allowNoKeys ? admittingLoopback(given) : given;

  const signal = interruption();
  const stack = await startStack({ settings, host, port, workers, threads, dataDir });
  print(`siteq is up at ${stack.url}`);
  say(
    [
      `  API reference  ${stack.url}/docs`,
      `  Solver slots   ${workers}${threads > 1 ? `, with ${threads} threads each` : ""}`,
      `  Jobs are in    ${dataDir ?? hideSecrets(settings.redisUrl)}`,
      ...(settings.blobs ? [`  Blobs are in   ${settings.blobs.url}`] : []),
      `  Access         ${keyless ? "no key needed" : "by the keys in SITEQ_API_KEYS"}`,
      `Open the address in a browser, or run: siteq solve FILE --url ${stack.url}`,
      "Ctrl-C stops it, and loses no job.",
    ].join("\n"),
  );
  await whenAborted(signal);
  say("Stopping.");
  await stack.stop();
}
