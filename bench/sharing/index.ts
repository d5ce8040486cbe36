/** What a shared service costs, and what one owner can do to another, through real API and worker processes. */
import type { BenchOptions } from "../options.js";
import { printParts, type Row } from "../service/rig.js";
import { measureCrowd } from "./crowd.js";
import { measureShares } from "./shares.js";
import { measureRate, measureStorage } from "./storage.js";
import { measureWebhooks } from "./webhooks.js";

export function run({ quick, only, against }: BenchOptions): Promise<void> {
  const parts: Record<string, () => Promise<Row[]>> = {
    storage: () => measureStorage(quick),
    rate: () => measureRate(quick, against),
    shares: () => measureShares(quick),
    crowd: () => measureCrowd(quick),
    webhooks: () => measureWebhooks(quick),
  };
  return printParts(parts, only);
}
