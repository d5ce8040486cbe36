/** The connection to the service. The API key stays in this tab, and travels only in a header. */
import type { SiteqClient } from "../client/client.js";
import { type ClientOptions, pause, SiteqError } from "../client/transport.js";
import type { Data } from "../shared/schema/data.js";
import { apiKey } from "./tab.js";

/** What a page is given. `signal` aborts when the user leaves it. A page's rejection is shown in its place. */
export interface PageContext {
  root: HTMLElement;
  client: SiteqClient;
  signal: AbortSignal;
  id: string;
}

/** The client waits at most 5 s between tries, so a longer time with no retry means that the service is back. */
const OFFLINE_MILLISECONDS = 5500;

let offlineTimer: number | undefined;

export function connection(): ClientOptions {
  return { url: new URL(".", location.href).href, apiKey: apiKey(), onRetry: showOffline };
}

function showOffline(): void {
  const banner = document.getElementById("offline");
  banner?.toggleAttribute("hidden", false);
  clearTimeout(offlineTimer);
  offlineTimer = setTimeout(() => banner?.toggleAttribute("hidden", true), OFFLINE_MILLISECONDS);
}

/**
 * Runs `refresh` again and again, until it returns true or the page is left. Slow refreshes are followed by a longer
 * rest, so that watching large work does not slow it. One slow refresh is not, as that is how an outage looks.
 */
export async function poll(signal: AbortSignal, seconds: number, refresh: () => Promise<boolean>): Promise<void> {
  for (let first = true, before = 0; ; first = false) {
    const start = performance.now();
    if ((first || !document.hidden) && (await refresh())) return;
    const taken = (performance.now() - start) / 1000;
    await pause(Math.max(seconds, 2 * Math.min(before, taken)), signal);
    before = taken;
  }
}

/** For a `catch`: a refusal with this status gives `undefined`. */
export function ignore(status: number): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof SiteqError && error.status === status)) throw error;
  };
}

/** `undefined` if the dataset has been deleted, and for an invalid job, which has none. */
export async function dataOf(client: SiteqClient, datasetId: string): Promise<Data | undefined> {
  if (datasetId === "") return undefined;
  return (await client.getDataset(datasetId, { include: "data" }).catch(ignore(404)))?.data;
}
