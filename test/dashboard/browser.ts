import { readFile } from "node:fs/promises";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { CHROMIUM_MISSING, chromiumPath, launchBrowser } from "../../bench/dashboard/browser.js";
import { builtPath } from "../../shared/package.js";
import { useRedis } from "../support/redis.js";
import { startStack } from "../support/stack.js";

export const SOON = { timeout: 60_000 };
export const TOWNS_FILE = builtPath("..", "examples", "data", "towns.csv");
export const DEPOTS_FILE = builtPath("..", "examples", "data", "depots.csv");

if (!chromiumPath) process.stderr.write(`The dashboard's tests were skipped. ${CHROMIUM_MISSING}\n`);

/**
 * Call inside `describe`. Its tests share a browser, and each opens a page on a service of its own. A test also fails on
 * a script error, a dialog, a breach of the security policy, or a request to any host but the service and its tile server.
 */
export function useDashboard() {
  const redis = useRedis();
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  return async (stackOptions?: Parameters<typeof startStack>[1], pageOptions?: BrowserContextOptions) => {
    const namespace = redis.namespace();
    const stack = await startStack(namespace, stackOptions);
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, ...pageOptions });
    const origins = [stack.url, stackOptions?.env?.SITEQ_TILE_URL ?? stack.url].map((url) => new URL(url).origin);
    const faults: string[] = [];
    const requests: string[] = [];
    page.setDefaultTimeout(SOON.timeout);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    page.on("console", (message) => /Content Security Policy/i.test(message.text()) && faults.push(message.text()));
    page.on("request", (request) => requests.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
      expect(requests.filter((url) => !url.startsWith("data:") && !origins.includes(new URL(url).origin))).toEqual([]);
    });
    return { ...stack, namespace, page, requests, visit: (path: string) => page.goto(stack.url + path) };
  };
}

export const click = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
export const follow = (page: Page, name: string) => page.getByRole("link", { name, exact: true }).click();
export const control = (page: Page, name: string) => page.getByLabel(name, { exact: true });
export const status = (page: Page, word: string) => page.getByRole("status").filter({ hasText: word }).waitFor();
export const alert = (page: Page, text: string) => page.getByRole("alert").filter({ hasText: text }).waitFor();
export const tile = (page: Page, name: string) => page.locator(`.tiles dt:text-is("${name}") + dd`).textContent();
export const told = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
export const picked = (page: Page, name: string) => control(page, name).locator("option:checked").textContent();
export const picture = (page: Page) =>
  page.locator("canvas").evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
export const fileOf = (name: string, text: string | Uint8Array) => ({
  name,
  mimeType: "text/csv",
  buffer: Buffer.from(text),
});

/** The id of the job or batch in the page's address. */
export const shownId = (page: Page) => new URL(page.url()).hash.split("/")[2];

/** The cells under a heading, in the rows that have one. */
export function column(page: Page, name: string) {
  return page.getByRole("columnheader", { name, exact: true }).evaluate((heading: HTMLTableCellElement) => {
    const table = heading.closest("table");
    const rows = [...table.tBodies[0].rows].filter(({ cells }) => cells.length === table.rows[0].cells.length);
    return rows.map(({ cells }) => cells[heading.cellIndex].textContent);
  });
}

/** Drops files, given as a name and a text each, on the page. */
export async function drop(page: Page, ...namesAndTexts: string[]) {
  await page.locator(".dropzone, .setup").evaluate((zone, files) => {
    const dataTransfer = new DataTransfer();
    for (let at = 0; at < files.length; at += 2) dataTransfer.items.add(new File([files[at + 1]], files[at]));
    zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, namesAndTexts);
}

export async function choose(page: Page, button: string, file: string | ReturnType<typeof fileOf>) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), click(page, button)]);
  await chooser.setFiles(file);
}

export async function saved(page: Page, button: string) {
  const [download] = await Promise.all([page.waitForEvent("download"), click(page, button)]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

export const downloaded = async (page: Page, button: string) => (await saved(page, button)).bytes.toString();

/** The map's colour at each of these offsets from its middle, read from a screenshot. */
export async function coloursAt(page: Page, offsets: number[][]) {
  const shot = (await page.locator("canvas").screenshot()).toString("base64");
  return page.evaluate(
    async ({ shot, offsets }) => {
      const image = Object.assign(new Image(), { src: `data:image/png;base64,${shot}` });
      await image.decode();
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      const at = ([x, y]) => context.getImageData(image.width / 2 + x, image.height / 2 + y, 1, 1).data;
      return offsets.map((offset) => [...at(offset)].slice(0, 3));
    },
    { shot, offsets },
  );
}
