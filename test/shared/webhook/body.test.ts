import { randomBytes } from "node:crypto";
import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { webhookRequestSchema } from "../../../shared/schema/webhook.js";
import { MAX_BODY_BYTES, webhookBody } from "../../../shared/webhook/body.js";

test("long lists are left out of a body only when it would be too large, and are named", () => {
  const bodyOf = (centers: number, hints: number) => {
    const result = { objective: 1, centers: Array(centers).fill({ site: 1, id: "a name", size: 1, load: 1 }) };
    const solver = { warmStart: { centers: Array(hints).fill(12345) } };
    const body = webhookBody("job.completed", { finishedAt: "now", model: {}, solver, result });
    expect(Buffer.byteLength(body)).toBeLessThan(MAX_BODY_BYTES);
    return JSON.parse(body);
  };
  expect(bodyOf(100, 100)).not.toHaveProperty("omitted");
  expect(bodyOf(1000, 100)).toMatchObject({
    omitted: ["result.centers"],
    data: { result: { objective: 1, centers: null } },
  });
  expect(bodyOf(5000, 5000).omitted).toEqual(["result.centers", "solver.warmStart"]);
});

test("a secret is accepted only if it has 24 to 64 bytes and the standard's library takes it", () => {
  const accepts = (secret: string) => webhookRequestSchema.safeParse({ url: "https://example.com", secret }).success;
  for (let bytes = 22; bytes <= 66; bytes++) {
    const secret = `whsec_${randomBytes(bytes).toString("base64")}`;
    expect(accepts(secret), secret).toBe(bytes >= 24 && bytes <= 64);
    if (accepts(secret)) new Webhook(secret);
    expect(accepts(secret.endsWith("=") ? secret.slice(0, -1) : `${secret}=`)).toBe(false);
  }
});
