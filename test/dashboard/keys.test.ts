import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { SiteqClient } from "../../client/client.js";
import { SMALL_JOB } from "../support/http.js";
import { click, control, drop, follow, SOON, told, useDashboard } from "./browser.js";

const [ANN, BOB] = ["a-secret-that-is-long-enough", "b-secret-that-is-long-enough"];

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();

  test("after Forget key, Back shows nothing of the last owner, even from the back/forward cache", async () => {
    const { page, visit, client, url } = await open({ workers: 0, env: { SITEQ_API_KEYS: `ann:${ANN},bob:${BOB}` } });
    await client.submit({ ...SMALL_JOB, label: "Merger plan" });
    await new SiteqClient({ url, apiKey: BOB }).submit({ ...SMALL_JOB, label: "Bus depots" });
    // Notes what each page shows as it comes out of the cache, before and after its own handlers have run.
    await page.addInitScript(() => {
      const note = ({ persisted }) => {
        if (!persisted) return;
        const shown = document.body.checkVisibility() ? document.body.textContent : "";
        localStorage.returns = JSON.stringify([
          ...JSON.parse(localStorage.returns ?? "[]"),
          [location.pathname, shown],
        ]);
      };
      addEventListener("pageshow", note);
      addEventListener("load", () => addEventListener("pageshow", (event) => note(event)));
    });
    // Playwright loses track of a page that comes from the cache, so the browser is asked directly.
    const session = await page.context().newCDPSession(page);
    const run = async (expression: string) =>
      (await session.send("Runtime.evaluate", { expression, returnByValue: true })).result.value;
    const shown = () => run("document.body.innerText + [...document.querySelectorAll('input')].map((i) => i.value)");
    const backTo = async (text: string) => {
      await run("history.back()");
      await expect.poll(shown, SOON).toContain(text);
    };
    const signIn = async (key: string) => {
      await control(page, "API key").fill(key);
      await click(page, "Continue");
    };

    await visit("/#/jobs");
    await signIn(ANN);
    await control(page, "Search").fill("merger");
    await page.waitForRequest(/search=merger/);
    await follow(page, "API");
    await click(page, "Authorize");
    await page.locator(".modal-ux input").fill(ANN);
    await page.locator(".modal-ux .authorize").click();
    await click(page, "Close");
    await follow(page, "← Back to the dashboard");
    await drop(page, "merger.csv", "x,y\n1,2");
    await told(page, "Read 1 point");
    await follow(page, "Jobs");
    await control(page, "Search").fill("plan");
    await page.waitForRequest(/search=plan/);
    await click(page, "Forget key");
    expect(await run("Object.keys(sessionStorage)")).toEqual(["siteq.signIn"]);
    await signIn(BOB);
    await page.getByText("Bus depots").waitFor();
    expect(await control(page, "Search").inputValue()).toBe("");

    // The entry of Ann's form, and then that of the first screen.
    await backTo("Recent jobs");
    await run("history.back()");
    await expect.poll(() => run("location.hash"), SOON).toBe("");
    await backTo("/v1/queue");
    expect(await run("document.querySelector('.auth-wrapper .authorize').className")).toContain("unlocked");
    await backTo("Bus depots");
    expect(await shown()).not.toMatch(/merger/i);
    const blank = (path: string) => Array(2).fill([path, ""]);
    expect(JSON.parse(await run("localStorage.returns"))).toEqual([...blank("/docs"), ...blank("/")]);

    // For the same owner, the cache keeps working.
    await run("history.forward()");
    await expect.poll(shown, SOON).toContain("/v1/queue");
    await backTo("Bus depots");
    expect(JSON.parse(await run("localStorage.returns")).at(-1)).toEqual(["/", expect.stringContaining("Bus depots")]);
  });
});
