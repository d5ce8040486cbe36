import { expect, test } from "vitest";
import { loadSettings } from "../../../shared/settings.js";
import { makeSecret, toTarget } from "../../../shared/webhook/target.js";
import { deliver } from "../../../worker/webhook/deliver.js";
import { nextDelaySeconds } from "../../../worker/webhook/schedule.js";
import { startReceiver } from "../../support/receiver.js";

const settings = loadSettings({ SITEQ_WEBHOOK_ALLOW: "loopback" }).webhook;
const secret = makeSecret();
const message = {
  id: "msg_1",
  owner: "ann",
  body: '{"type":"job.completed","data":{"label":"Zürich ☃"}}',
  at: Date.now(),
};

const send = (url: string, changes = {}) => deliver(toTarget({ url }, secret), message, { ...settings, ...changes });

test("a delivery verifies with its secret, and with no other", async () => {
  const receiver = await startReceiver((response) => response.writeHead(204).end());
  expect(await send(`http://localhost:${receiver.port}/a?b=c`)).toMatchObject({
    ok: true,
    statusCode: 204,
    error: null,
  });
  const [request] = receiver.received;
  expect(request).toMatchObject({ path: "/a?b=c", headers: { "webhook-id": "msg_1" } });
  expect(request.verify(secret)).toEqual(JSON.parse(message.body));
  expect(() => request.verify(makeSecret())).toThrow();
});

test("credentials in the URL leave it, and travel as Basic authorization", async () => {
  const receiver = await startReceiver();
  const url = receiver.url.replace("//", "//ann:p%40ss@");
  expect(toTarget({ url }, secret).url).toBe(receiver.url);
  await send(url);
  expect(receiver.received[0].headers.authorization).toBe(`Basic ${btoa("ann:p@ss")}`);
});

test.each(["127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"])(
  "%s is refused when loopback is not admitted",
  async (host) => {
    const receiver = await startReceiver();
    const outcome = await send(`http://${host}:${receiver.port}/`, { allow: ["private"] });
    expect(outcome).toMatchObject({
      ok: false,
      statusCode: null,
      error: expect.stringContaining("SITEQ_WEBHOOK_ALLOW"),
    });
    expect(receiver.received).toEqual([]);
  },
);

test("a redirect is a failure, and is not followed", async () => {
  const receiver = await startReceiver((response) => response.writeHead(307, { location: "/elsewhere" }).end());
  expect(await send(receiver.url)).toMatchObject({ ok: false, statusCode: 307 });
  expect(receiver.received).toHaveLength(1);
});

test("silence times out, and an endless body is not waited for", async () => {
  const silent = await startReceiver(() => {});
  expect((await send(silent.url, { timeoutSeconds: 0.05 })).error).toContain("timed out");
  const endless = await startReceiver((response) => response.write("and so on"));
  expect((await send(endless.url)).ok).toBe(true);
});

test("a cut connection, or a switch of protocol, is a failure with a cause", async () => {
  const cutter = await startReceiver((response) => response.destroy());
  const switcher = await startReceiver((response) =>
    response.writeHead(101, { connection: "upgrade", upgrade: "a" }).end(),
  );
  for (const { url } of [cutter, switcher]) {
    expect(await send(url)).toMatchObject({ ok: false, error: expect.stringMatching(/hang up|closed/) });
  }
});

test("Retry-After is read as seconds or as a date", async () => {
  const values = ["120", new Date(Date.now() + 3_600_000).toUTCString(), "soon"];
  const receiver = await startReceiver((response, index) =>
    response.writeHead(503, { "retry-after": values[index] }).end(),
  );
  expect((await send(receiver.url)).retryAfterSeconds).toBe(120);
  expect((await send(receiver.url)).retryAfterSeconds).toBeCloseTo(3600, -3);
  expect((await send(receiver.url)).retryAfterSeconds).toBeNull();
});

const failure = { ok: false, statusCode: 500, retryAfterSeconds: null };
const first = { attempt: 1, ageSeconds: 0 };

test("retries start near 5 s, with jitter, and go on for three days", () => {
  const firstDelays = Array.from({ length: 50 }, () => nextDelaySeconds(failure, first, settings) ?? 0);
  expect(firstDelays.filter((delay) => delay < 4 || delay > 6)).toEqual([]);
  expect(new Set(firstDelays).size).toBeGreaterThan(1);

  const state = { ...first };
  for (
    let delay = nextDelaySeconds(failure, state, settings);
    delay;
    delay = nextDelaySeconds(failure, state, settings)
  ) {
    state.attempt++;
    state.ageSeconds += delay;
  }
  expect(state.ageSeconds).toBeCloseTo(3 * 86_400);
  expect(state.attempt).toBeLessThan(40);
});

test("success and 410 end the attempts, and Retry-After puts the next one off", () => {
  expect(nextDelaySeconds({ ...failure, ok: true }, first, settings)).toBeNull();
  expect(nextDelaySeconds({ ...failure, statusCode: 410 }, first, settings)).toBeNull();
  expect(nextDelaySeconds({ ...failure, retryAfterSeconds: 600 }, first, settings)).toBe(600);
  expect(nextDelaySeconds({ ...failure, retryAfterSeconds: 1e12 }, first, settings)).toBe(3 * 86_400);
});
