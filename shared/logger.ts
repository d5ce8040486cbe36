import { type DestinationStream, type Logger, pino } from "pino";
import type { Settings } from "./settings.js";

export type { Logger };

const URL_CREDENTIALS = /(\b[a-z][a-z\d+]{0,20}:\/\/)[^\s/"\\]*@/gi;
const SENTINEL_PASSWORD = /(sentinelPassword=)[^\s&"\\]*/g;
const WEBHOOK_SECRET = /whsec_[A-Za-z\d+/=]+/g;

/** Takes credentials out of any URL in the text, and hides webhook secrets. */
export function hideSecrets(text: string): string {
  return text.replace(URL_CREDENTIALS, "$1").replace(SENTINEL_PASSWORD, "$1…").replace(WEBHOOK_SECRET, "whsec_…");
}

/**
 * Logs only these fields, because a Redis error also carries its command's arguments, such as a password or user data.
 */
function describeError(error: unknown): object {
  return error instanceof Error ? { type: error.name, message: error.message, stack: error.stack } : { message: error };
}

/** One JSON object a line, on standard error. Log an error as `{ err }`. */
export function createLogger(
  { logLevel }: Pick<Settings, "logLevel">,
  destination: DestinationStream = process.stderr,
): Logger {
  return pino(
    {
      level: logLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level: string): object => ({ level }) },
      serializers: { err: describeError },
      hooks: { streamWrite: hideSecrets },
    },
    destination,
  );
}
