/** A real S3 server on loopback, for tests, the soak and benchmarks. It is SeaweedFS, whose program is `weed`. */
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  CreateBucketCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
} from "@aws-sdk/client-s3";
import { freePort } from "../cli/redis/server.js";
import "../shared/store/blobs/s3.js";

const BUCKET = "siteq";
const PREFIX = "blobs/";
const CREDENTIALS = { accessKeyId: "siteq", secretAccessKey: "only-for-tests" };
const START_MS = 90_000;

export interface S3Server {
  /** For `SITEQ_BLOB_URL`. */
  url: string;
  /** `SITEQ_BLOB_URL` and the `AWS_*` variables. */
  env: Record<string, string>;
  /** The names under the URL. */
  keys(): Promise<string[]>;
  kill(): Promise<void>;
  /** Resolves when it takes writes again. */
  restart(): Promise<void>;
  stop(): Promise<void>;
}

export function hasS3(): boolean {
  return spawnSync("weed", ["version"]).status === 0;
}

async function portFlags(): Promise<Record<string, number>> {
  const names = ["master", "volume", "filer", "s3"].flatMap((part) => [`${part}.port`, `${part}.port.grpc`]);
  const ports = new Set<number>();
  while (ports.size < names.length) ports.add(await freePort());
  return Object.fromEntries([...ports].map((port, at) => [names[at], port]));
}

export async function startS3(): Promise<S3Server> {
  const dir = await mkdtemp(join(tmpdir(), "siteq-s3-"));
  const login = { accessKey: CREDENTIALS.accessKeyId, secretKey: CREDENTIALS.secretAccessKey };
  const identities = [{ name: "siteq", credentials: [login], actions: ["Admin", "Read", "Write", "List"] }];
  await writeFile(join(dir, "s3.json"), JSON.stringify({ identities }));
  const ports = await portFlags();
  const flags = {
    ...{ dir, ip: "127.0.0.1", "ip.bind": "127.0.0.1", ...ports, s3: true, "s3.config": join(dir, "s3.json") },
    ...{ "s3.port.iceberg": 0, "s3.localSocket": join(dir, "s3.sock"), "filer.localSocket": join(dir, "filer.sock") },
    ...{ "master.peers": "none", "master.telemetry": false, "master.volumeSizeLimitMB": 1000, "volume.max": 100 },
  };
  const endpoint = `http://127.0.0.1:${ports["s3.port"]}`;
  const region = "us-east-1";
  const client = new S3Client({ endpoint, region, credentials: CREDENTIALS, forcePathStyle: true, maxAttempts: 1 });

  let server: ChildProcess | undefined;
  let exited: Promise<unknown> | undefined;
  const killNow = (): unknown => server?.kill("SIGKILL");
  process.once("exit", killNow);

  async function probe(): Promise<void> {
    const [object, options] = [{ Bucket: BUCKET, Key: "probe" }, { abortSignal: AbortSignal.timeout(3_000) }];
    await client.send(new CreateBucketCommand({ Bucket: BUCKET }), options).catch(() => {});
    await client.send(new PutObjectCommand({ ...object, Body: Buffer.alloc(5_000) }), options);
    await (await client.send(new GetObjectCommand(object), options)).Body?.transformToByteArray();
    await client.send(new DeleteObjectCommand(object), options);
  }

  async function restart(): Promise<void> {
    const args = Object.entries(flags).map(([name, value]) => `-${name}=${value}`);
    server = spawn("weed", [`-logdir=${dir}`, "server", ...args], { cwd: dir, stdio: "ignore" });
    exited = once(server, "exit");
    for (const until = Date.now() + START_MS; ; await sleep(100)) {
      try {
        return await probe();
      } catch (cause) {
        if (Date.now() > until || server.exitCode !== null) throw new Error("SeaweedFS did not start", { cause });
      }
    }
  }

  async function kill(): Promise<void> {
    killNow();
    await exited;
  }

  await restart();
  const url = `s3://${BUCKET}/${PREFIX}`;
  return {
    url,
    env: {
      SITEQ_BLOB_URL: url,
      AWS_ENDPOINT_URL: endpoint,
      AWS_REGION: region,
      AWS_ACCESS_KEY_ID: CREDENTIALS.accessKeyId,
      AWS_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
    },
    async keys(): Promise<string[]> {
      const keys: string[] = [];
      for await (const { Contents = [] } of paginateListObjectsV2({ client }, { Bucket: BUCKET, Prefix: PREFIX })) {
        keys.push(...Contents.map(({ Key = "" }) => Key.slice(PREFIX.length)));
      }
      return keys;
    },
    kill,
    restart,
    async stop(): Promise<void> {
      await kill();
      process.off("exit", killNow);
      client.destroy();
      await rm(dir, { recursive: true, force: true });
    },
  };
}
