import { Instance } from "./instance.js";
import type { Data } from "./schema/data.js";

function sitesOf(data: Data): string {
  const instance = new Instance(data);
  const sites = Array.from({ length: instance.siteCount }, (_, site) => [
    instance.siteId(site),
    instance.siteCoordinates(site),
  ]);
  return JSON.stringify(sites);
}

/** Whether an index names the same site in all these problems. It runs in a browser too. */
export function haveSameSites([first, ...others]: Data[]): boolean {
  const sites = sitesOf(first);
  return others.every((data) => sitesOf(data) === sites);
}
