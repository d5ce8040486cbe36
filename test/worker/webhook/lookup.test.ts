import { expect, test, vi } from "vitest";
import { lookUpInTurn } from "../../../worker/webhook/lookup.js";

/** The lookups that have reached the system's resolver. Each hangs until it is ended. */
const asked = vi.hoisted(() => new Map<string, (error: Error) => void>());
vi.mock("node:dns/promises", () => ({
  lookup: (hostname: string) => new Promise((_, reject) => asked.set(hostname, reject)),
}));

test("an owner has one lookup at a time, shares equal ones, and skips those that nobody waits for", async () => {
  const [patient, gone] = [new AbortController().signal, AbortSignal.abort()];
  const first = lookUpInTurn("ann", "a", {}, patient);
  expect(lookUpInTurn("ann", "a", {}, patient)).toBe(first);
  lookUpInTurn("ann", "b", {}, gone);
  lookUpInTurn("ann", "c", {}, gone);
  lookUpInTurn("ann", "c", {}, patient);
  lookUpInTurn("bob", "d", {}, patient);
  await expect.poll(() => [...asked.keys()]).toEqual(["a", "d"]);

  asked.get("a")(new Error("EAI_AGAIN"));
  await expect(first).rejects.toThrow("EAI_AGAIN");
  await expect.poll(() => [...asked.keys()]).toEqual(["a", "d", "c"]);
});
