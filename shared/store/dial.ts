/** Opens Redis clients, which reconnect by themselves. */
import { isIP } from "node:net";
import { Cluster, Redis, type RedisOptions } from "ioredis";

export type Client = Redis | Cluster;

const SILENCE_CHECK_MS = 500;
const SILENT_CHECKS = 6;

export interface DialOptions {
  cluster?: boolean;
  /**
   * With this signal, commands wait through outages. Its abort closes the client and the copies that BullMQ makes of
   * it.
   */
  patientUntil?: AbortSignal;
}

/** With these options a command fails at once during an outage. */
const FAIL_FAST: RedisOptions = {
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  autoResubscribe: false,
};

/** These options are for BullMQ's workers, which block for seconds at a time and must wait through outages. */
const PATIENT: RedisOptions = { maxRetriesPerRequest: null, socketTimeout: 8_000 };

export function dial(redisUrl: string, { cluster, patientUntil: patient }: DialOptions = {}): Client {
  const retryStrategy = (attempt: number): number | null => (patient?.aborted ? null : Math.min(50 * attempt, 500));
  const url = new URL(redisUrl);
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const port = Number(url.port || 6379);
  const options: RedisOptions = {
    username: decodeURIComponent(url.username) || undefined,
    password: decodeURIComponent(url.password) || undefined,
    tls: url.protocol === "rediss:" ? { servername: isIP(host) ? undefined : host } : undefined,
    protocol: 2,
    connectTimeout: SILENCE_CHECK_MS * SILENT_CHECKS,
    disconnectTimeout: 100,
    maxLoadingRetryTime: 500,
    ...(patient ? PATIENT : FAIL_FAST),
  };
  const client = cluster
    ? new Cluster([{ host, port }], {
        redisOptions: options,
        clusterRetryStrategy: retryStrategy,
        slotsRefreshInterval: 5_000,
        ...(!patient && { enableOfflineQueue: false, retryDelayOnFailover: 0 }),
      })
    : new Redis({ ...options, host, port, db: Number(url.pathname.slice(1)) || 0, retryStrategy });
  if (patient) patient.addEventListener("abort", () => client.disconnect());
  else dropWhenSilent(client);
  // Callers learn of failures from their commands.
  return client.on("error", () => {});
}

/**
 * Drops a connection on which a command is waiting and no bytes move, as when a network drops packets silently. It
 * counts checks and not time, so neither a large transfer nor a pause of this process is mistaken for that.
 */
function dropWhenSilent(client: Client): void {
  const seen = new WeakMap<object, { moved: number; checks: number }>();
  const timer = setInterval(() => {
    if (client.status === "end") clearInterval(timer);
    for (const { stream, commandQueue } of client instanceof Cluster ? client.nodes() : [client]) {
      if (!stream) continue;
      // Written bytes count only while the send buffer is draining, because the kernel accepts small writes regardless.
      const moved = stream.bytesRead + (stream.writableLength > 0 ? stream.bytesWritten - stream.writableLength : 0);
      const last = seen.get(stream);
      const checks = commandQueue.length === 0 ? 0 : last?.moved === moved ? last.checks + 1 : 1;
      seen.set(stream, { moved, checks });
      if (checks >= SILENT_CHECKS) stream.destroy(new Error("it has stopped answering"));
    }
  }, SILENCE_CHECK_MS).unref();
}
