import { expect, test } from "vitest";
import { HistorySampler } from "../../../solver/pool/history.js";

test("a day of constant change gives under 250 points, and no change gives none", () => {
  const sampler = new HistorySampler();
  const points = [];
  for (let seconds = 1e-4; seconds < 86_400; seconds *= 1.001) {
    if (sampler.isDue(seconds)) points.push(sampler.take(seconds, 1e6, seconds));
  }
  expect(points.length).toBeGreaterThan(200);
  expect(points.length).toBeLessThan(250);
  expect(sampler.take(1e6, 1e6, points.at(-1)[2])).toBeNull();
});
