import { expect, onTestFinished, test } from "vitest";
import { chromiumPath, launchBrowser } from "../../bench/dashboard/browser.js";
import { useRedis } from "../support/redis.js";
import { startStack } from "../support/stack.js";

const redis = useRedis();
const SHOPS = "X,Y,name,Demand_kg\n10.10,60.10,Ash,12\n11.30,60.12,Bay,7\n,,Cove,5\n11.32,60.93,Dell,9";

test.skipIf(!chromiumPath)(
  "warnings stand out in the upload step, and name the controls that settle them",
  async () => {
    const { url } = await startStack(redis.namespace());
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const control = (name: string) => page.getByLabel(name, { exact: true });
    const alert = (text: string) => page.getByRole("alert").filter({ hasText: text }).waitFor();
    const warnings = page.locator(".notice.warning");
    await page.goto(url);
    await page
      .locator(".dropzone input")
      .setInputFiles({ name: "shops.csv", mimeType: "text/csv", buffer: Buffer.from(SHOPS) });
    await alert("“Skip rows with no coordinates”");
    await control("Skip rows with no coordinates").check();
    await page.getByText("Read 3 points").waitFor();
    expect(await warnings.allTextContents()).toEqual([
      expect.stringContaining("“Latitude” and “Longitude”"),
      expect.stringContaining("“Demand”"),
    ]);

    await control("Refuse on a warning").check();
    await alert("a warning is a refusal");
    await page.getByRole("button", { name: "Confirm these columns" }).click();
    await page.getByText("Read 3 points").waitFor();
    await control("Latitude").selectOption({ label: "Y" });
    await alert("is named as a longitude");
    await control("Longitude").selectOption({ label: "X" });
    await page.getByText('latitude "Y", longitude "X"').waitFor();
    expect(await warnings.count()).toBe(0);

    await control("Capacity").fill("1,500");
    await page.getByRole("button", { name: "Solve", exact: true }).click();
    await alert("Write 1500 for one number");
  },
);
