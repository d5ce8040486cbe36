import { execFileSync } from "node:child_process";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { findRedis } from "../../cli/redis/binary.js";
import { freePort, type RedisConfig, spawnRedis } from "../../cli/redis/server.js";
import { createLogger } from "../../shared/logger.js";
import { loadSettings } from "../../shared/settings.js";
import { Dialer } from "../../shared/store/dial.js";
import { Store } from "../../shared/store/index.js";
import { scratchFolder } from "../cli/siteq.js";
import { runRedis } from "../support/processes.js";
import { namespaceOn } from "../support/redis.js";
import { openStore, until } from "../support/store.js";

/** A private authority, and the servers and clients that it certifies. Each server asks for a client's certificate. */
function makeAuthority() {
  const folder = scratchFolder();
  function certify(name: string, ...more: string[]) {
    const [tlsCert, tlsKey] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name}`.split(" ");
    execFileSync("openssl", [...request, ...more, "-keyout", tlsKey, "-out", tlsCert], { stdio: "ignore" });
    return { tlsCert, tlsKey };
  }
  const root = certify("root");
  const issue = (name: string, host: string) =>
    certify(name, "-CA", root.tlsCert, "-CAkey", root.tlsKey, "-addext", `subjectAltName=${host}`);
  const files = { tlsCa: root.tlsCert, ...issue("client", "DNS:client") };

  async function configFor(host: string) {
    const port = await freePort();
    const { tlsCert, tlsKey } = issue(`server${port}`, host);
    const certificates = { "tls-cert-file": tlsCert, "tls-key-file": tlsKey, "tls-ca-cert-file": root.tlsCert };
    return { port, config: { port: 0, "tls-port": port, ...certificates } };
  }
  return {
    files,
    async redis(host: string, more: RedisConfig = {}) {
      const { port, config } = await configFor(host);
      await runRedis({ ...config, ...more });
      return port;
    },
    async sentinel(host: string, primaryPort: number) {
      const { port, config } = await configFor(host);
      const settings = { ...config, bind: "127.0.0.1", dir: folder, "tls-replication": "yes" };
      const lines = Object.entries(settings).map((entry) => entry.join(" "));
      const file = join(folder, `sentinel${port}.conf`);
      writeFileSync(file, [...lines, `sentinel monitor main 127.0.0.1 ${primaryPort} 1`, ""].join("\n"));
      const server = await spawnRedis(await findRedis(() => {}), {}, [file, "--sentinel"]);
      onTestFinished(() => server.stop());
      return port;
    },
  };
}

function query(keys: Record<string, string>) {
  return `?${new URLSearchParams(keys)}`;
}

function connect(REDIS_URL: string) {
  const lines: string[] = [];
  const settings = loadSettings({ REDIS_URL });
  const store = new Store(settings, createLogger(settings, { write: (line) => lines.push(line) }));
  onTestFinished(() => store.close());
  return { store, says: (pattern: RegExp) => until(() => lines.some((line) => pattern.test(line))) };
}

/** Uses the connections for commands and for BullMQ, and then the one for subscriptions. */
async function expectWorking(url: string) {
  const { submit, addWorker, ended } = openStore(namespaceOn(url));
  const worker = await addWorker();
  expect(await ended((await submit()).id)).toMatchObject({ status: "completed" });
  await worker.stop();
  const listener = new Dialer(url).listener();
  await until(() => listener.ping().catch(() => null));
  listener.disconnect();
}

const WANTS_CERTIFICATE = /asks for a client certificate.*tlsCert=.*tlsKey=/;

test("a Redis that asks for a client certificate gets it, and each thing that is missing is named", async () => {
  const { files, redis } = makeAuthority();
  const [{ tlsCa }, stranger] = [files, makeAuthority().files];
  const url = `rediss://localhost:${await redis("DNS:localhost")}`;
  await connect(url + query(files)).store.ping();
  await connect(url).says(/self.signed certificate.*tlsCa=/);
  await connect(url + query({ tlsCa })).says(WANTS_CERTIFICATE);
  await connect(url.replace("localhost", "127.0.0.1") + query(files)).says(/does not match certificate/);
  const older = `rediss://localhost:${await redis("DNS:localhost", { "tls-protocols": "TLSv1.2" })}`;
  await connect(older + query({ tlsCa })).says(WANTS_CERTIFICATE);

  const renewed = connect(url + query({ ...stranger, tlsCa }));
  await renewed.says(/refuses the client certificate/);
  for (const name of ["tlsCert", "tlsKey"] as const) copyFileSync(files[name], stranger[name]);
  await renewed.says(/available again/);
});

test("a file that is missing or wrong is refused at once, by its key", () => {
  const [{ files }, other] = [makeAuthority(), makeAuthority()];
  const dial = (keys: object) => () => new Dialer(`rediss://localhost${query({ ...files, ...keys })}`);
  expect(dial({ tlsCa: `${files.tlsCa}x` })).toThrow(/tlsCa that cannot be read.*root\.crtx/);
  expect(dial({ tlsCa: files.tlsKey })).toThrow(/tlsCa that is no certificate/);
  expect(dial({ tlsKey: other.files.tlsKey })).toThrow(/tlsKey that is not the key of tlsCert/);
});

test("a Sentinel and its primary each have a certificate of their own", async () => {
  const { files, redis, sentinel } = makeAuthority();
  const through = async (host: string) =>
    `rediss+sentinel://localhost:${await sentinel("DNS:localhost", await redis(host))}/main`;
  const url = await through("IP:127.0.0.1");
  await expectWorking(url + query(files));
  await connect(url + query({ tlsCa: files.tlsCa })).says(WANTS_CERTIFICATE);
  await connect((await through("DNS:another")) + query(files)).says(/does not match certificate/);
});

test("so do the nodes of a Cluster, where one that is announced by its address has the name in the URL", async () => {
  const { files, redis } = makeAuthority();
  const nodes = [];
  for (const [host, name, ...slots] of [
    ["localhost", "DNS", 0, 0],
    ["127.0.0.1", "IP", 1, 16383],
  ]) {
    const bus = await freePort();
    const cluster = { "cluster-enabled": "yes", "cluster-port": bus, "tls-cluster": "yes" };
    const port = await redis(`${name}:${host}`, { ...cluster, "cluster-announce-ip": "127.0.0.1" });
    const admin = new Redis({ host: `${host}`, port, tls: new Dialer(`rediss://${host}${query(files)}`).tls });
    onTestFinished(() => admin.disconnect());
    await admin.call("CLUSTER", "ADDSLOTSRANGE", ...slots);
    for (const other of nodes) await admin.call("CLUSTER", "MEET", "127.0.0.1", other.port, other.bus);
    nodes.push({ port, bus, admin });
  }
  for (const { admin } of nodes) await until(async () => /cluster_state:ok/.test(await admin.cluster("INFO")));

  const url = `rediss://localhost:${nodes[0].port}`;
  await expectWorking(url + query(files));
  expect(await nodes[1].admin.dbsize()).toBeGreaterThan(0);
  const both = `${url},127.0.0.1:${nodes[1].port}`;
  await connect(both + query({ tlsCa: files.tlsCa })).says(WANTS_CERTIFICATE);
  await connect(both).says(/self.signed certificate.*tlsCa=/);
  await connect(`${url}/3${query(files)}`).says(/only database 0 of a Cluster/);
});
