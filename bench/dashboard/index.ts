/** How smoothly a solved job's map pans and zooms at 100,000 points, against the same map at 1,000. */
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { SiteqClient } from "../../client/client.js";
import { blobPoints } from "../instances.js";
import { listeningAt, siteq } from "../service/processes.js";
import { CHROMIUM_MISSING, chromiumPath, launchBrowser } from "./browser.js";

const SIZES = [1_000, 100_000];
const MOVES = ["+", "ArrowLeft", "ArrowUp", "-", "ArrowRight", "ArrowDown"];

interface Measure {
  openSeconds: number;
  /** In milliseconds, sorted. */
  frames: number[];
}

export async function run({ quick }: { quick: boolean }): Promise<void> {
  if (!chromiumPath) return console.log(`The dashboard's benchmark was skipped. ${CHROMIUM_MISSING}`);
  const dataDir = await mkdtemp(join(tmpdir(), "siteq-bench-"));
  const service = siteq(["up", "--port", 0, "--workers", 1, "--data-dir", dataDir], {});
  let browser: Browser | undefined;
  try {
    const url = await listeningAt(service);
    browser = await launchBrowser();
    const medians: number[] = [];
    console.log("| Points | Page opens | Median frame | 95th percentile |\n| --- | --- | --- | --- |");
    for (const size of SIZES) {
      const id = await solvedJob(new SiteqClient({ url }), size);
      const { openSeconds, frames } = await measure(browser, `${url}/#/jobs/${id}`, size, quick ? 60 : 300);
      const [median, slow] = [0.5, 0.95].map((fraction) => frames[Math.floor(fraction * frames.length)]);
      medians.push(median);
      const cells = [
        size.toLocaleString("en-US"),
        `${openSeconds.toFixed(2)} s`,
        `${median.toFixed(1)} ms`,
        `${slow.toFixed(1)} ms`,
      ];
      console.log(`| ${cells.join(" | ")} |`);
    }
    const ratio = medians[1] / medians[0];
    console.log(`\nMedian frame, large over small: ${ratio.toFixed(2)}.`);
  } finally {
    await browser?.close();
    await service.end("SIGINT");
    await rm(dataDir, { recursive: true, force: true });
  }
}

/** Any solution will do, so the job is cancelled at its first. The points lie over Africa and Eurasia. */
async function solvedJob(client: SiteqClient, size: number): Promise<string> {
  const blobs = blobPoints({ points: size, blobs: 30, seed: 1, sigma: 3 });
  const points = blobs.map(([x, y], id) => ({ id: `Shop ${id}`, lon: x, lat: y / 2 }));
  const { id } = await client.submit({ data: { points }, model: { maxCenters: 200, outlierPenalty: 500 } });
  for await (const event of client.events(id)) {
    if (event.type === "progress" && event.data.objective !== null) await client.cancel(id).catch(() => {});
  }
  return id;
}

async function measure(browser: Browser, address: string, size: number, count: number): Promise<Measure> {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const start = performance.now();
  await page.goto(address);
  await page.getByRole("img", { name: new RegExp(`Map of ${size.toLocaleString("en-US")} points and`) }).waitFor();
  const openSeconds = (performance.now() - start) / 1000;
  await page.waitForLoadState("networkidle");
  // One key press a frame, so that every frame draws a new view.
  const frames: number[] = await page.evaluate(`(async () => {
    const moves = ${JSON.stringify(MOVES)};
    const times = [];
    while (times.length <= ${count}) {
      const key = moves[times.length % moves.length];
      document.querySelector("canvas").dispatchEvent(new KeyboardEvent("keydown", { key }));
      await new Promise(requestAnimationFrame);
      times.push(performance.now());
    }
    return times.slice(1).map((time, index) => time - times[index]);
  })()`);
  await page.close();
  return { openSeconds, frames: frames.sort((a, b) => a - b) };
}
