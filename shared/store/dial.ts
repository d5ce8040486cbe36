/** Opens Redis clients, which reconnect by themselves and follow a failover. */
import type { ConnectionOptions } from "node:tls";
import { Cluster, type ClusterNode, type ClusterOptions, Redis, type RedisOptions } from "ioredis";
import { InputError } from "../errors.js";
import { type Host, parseRedisUrl, type RedisAddress } from "./address.js";
import { tlsOptions } from "./tls.js";

export type Client = Redis | Cluster;

const SILENCE_CHECK_MS = 500;
const SILENT_CHECKS = 6;

/** The longest that a patient client may block in one command. */
export const BLOCK_SECONDS = 2;

/** What a server answers once it has become a replica. Behind a proxy, a new connection leads to the new primary. */
const DEMOTED = /\b(READONLY|UNBLOCKED)\b/;

/** With these options a command fails at once during an outage. */
const FAIL_FAST: RedisOptions = {
  enableOfflineQueue: false,
  enableReadyCheck: false,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  autoResubscribe: false,
  reconnectOnError: ({ message }: Error): boolean => DEMOTED.test(message),
};

/** These options are for BullMQ's workers, which must wait through outages. The answer 2 sends the command again. */
const PATIENT: RedisOptions = {
  maxRetriesPerRequest: null,
  socketTimeout: (BLOCK_SECONDS + 3) * 1000,
  reconnectOnError: ({ message }: Error): 2 | false => DEMOTED.test(message) && 2,
};

/** Its copies share its list of seeds, and so learn of new nodes too. */
class SeededCluster extends Cluster {
  constructor(
    private readonly seeds: ClusterNode[],
    options: ConstructorParameters<typeof Cluster<"legacy">>[1],
  ) {
    super(seeds, options);
  }

  override duplicate(_?: ClusterNode[], options?: ClusterOptions): Cluster {
    return super.duplicate(this.seeds, options);
  }
}

/** ioredis would dial a Cluster's seeds by their addresses, and a certificate is for a name. */
function keepName(hostname: string, callback: (error: null, address: string) => void): void {
  callback(null, hostname);
}

function retryDelay(attempt: number): number {
  return Math.min(50 * attempt, 500);
}

/** Its fields hold what has been found out about the servers, for the clients that are opened later. */
export class Dialer {
  readonly address: RedisAddress;
  isCluster: boolean;
  /** Hosted services may refuse INFO. */
  hasInfo: boolean = true;
  /** Whether the Sentinels ask for the URL's user and password, as the primary does. */
  sentinelsNeedLogin: boolean = false;
  /** The URL's hosts, and after them a Cluster's other nodes, so that no one node's death cuts siteq off. */
  private readonly seeds: Host[];
  readonly tls: ConnectionOptions | undefined;

  constructor(url: string) {
    const address = parseRedisUrl(url);
    if (!address) throw new TypeError("The Redis URL is not valid");
    if (address.fault) throw new InputError(`REDIS_URL ${address.fault}.`);
    this.address = address;
    this.tls = address.tls && tlsOptions(address.tls, address.hosts);
    this.seeds = [...address.hosts];
    this.isCluster = !address.sentinel && address.hosts.length > 1;
  }

  /** Its commands fail at once during an outage. */
  failFast(): Client {
    const client = this.isCluster
      ? this.cluster(FAIL_FAST, retryDelay, { enableOfflineQueue: false, retryDelayOnFailover: 0 })
      : this.single(FAIL_FAST, retryDelay);
    return dropWhenSilent(client);
  }

  /** Its commands wait through outages. The abort of `until` closes it, and the copies that BullMQ makes of it. */
  patient(until: AbortSignal): Client {
    const options = { ...PATIENT, enableReadyCheck: this.hasInfo };
    const retry = (attempt: number): number | null => (until.aborted ? null : retryDelay(attempt));
    const client = this.isCluster ? this.cluster(options, retry) : this.single(options, retry);
    until.addEventListener("abort", () => client.disconnect());
    return client;
  }

  /** For pub/sub. Every node of a Cluster hears all messages, so each try to reconnect goes to the next one. */
  listener(): Client {
    let tries = 0;
    const client: Redis = this.single({ ...FAIL_FAST, db: 0 }, (attempt) => {
      if (this.isCluster) Object.assign(client.options, this.seeds[++tries % this.seeds.length]);
      return retryDelay(attempt);
    });
    return dropWhenSilent(client);
  }

  private get common(): RedisOptions {
    const { username, password, family } = this.address;
    return {
      username,
      password,
      family,
      tls: this.tls,
      protocol: 2,
      disableClientInfo: true,
      connectTimeout: SILENCE_CHECK_MS * SILENT_CHECKS,
      disconnectTimeout: 100,
      maxLoadingRetryTime: 500,
    };
  }

  /** Callers learn of failures from their commands, so errors are ignored here and in `cluster`. */
  private single(options: RedisOptions, retryStrategy: (attempt: number) => number | null): Redis {
    const { hosts, db, sentinel } = this.address;
    const login = sentinel?.password || !this.sentinelsNeedLogin ? sentinel : this.address;
    const target: RedisOptions = sentinel
      ? {
          name: sentinel.name,
          sentinels: hosts.map((host) => ({ ...host })),
          sentinelUsername: login?.username,
          sentinelPassword: login?.password,
          sentinelRetryStrategy: retryStrategy,
          sentinelCommandTimeout: 1_000,
          failoverDetector: true,
          enableTLSForSentinelMode: Boolean(this.tls),
          sentinelTLS: this.tls,
        }
      : hosts[0];
    return new Redis({ ...this.common, ...target, db, ...options, retryStrategy, replyMapping: "legacy" }).on(
      "error",
      () => {},
    );
  }

  private cluster(
    options: RedisOptions,
    clusterRetryStrategy: (attempt: number) => number | null,
    more: Omit<ClusterOptions, "redisOptions"> = {},
  ): Cluster {
    const redisOptions = { ...this.common, ...options, replyMapping: "legacy" as const };
    const all = { redisOptions, clusterRetryStrategy, slotsRefreshInterval: 2_000, dnsLookup: keepName, ...more };
    const client = new SeededCluster(this.seeds, all);
    client.on("refresh", () => {
      const nodes = client.nodes().map(({ options: { host, port } }) => ({ host, port }) as Host);
      if (nodes.length > 0) this.seeds.splice(this.address.hosts.length, Infinity, ...nodes);
    });
    return client.on("error", () => {});
  }
}

/**
 * Drops a connection on which a command is waiting and no bytes move, as when a network drops packets silently. It
 * counts checks and not time, so neither a large transfer nor a pause of this process is mistaken for that.
 */
function dropWhenSilent(client: Client): Client {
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
  return client;
}
