/** Names for downloads. */

/** In UTF-8. File systems allow 255, and browsers add to a name that is taken. */
const MOST_BYTES = 120;
/** Windows takes these for devices, whatever extension follows. */
const DEVICE = /^(?:con|prn|aux|nul|(?:com|lpt)\p{N})$/iu;

/**
 * A name such as `Depots-for-2027.csv` that is safe on every system. Letters and digits of any script stay, and all
 * else becomes a hyphen. `fallback` stands in for a label that has none.
 */
export function fileName(label: string | null | undefined, fallback: string, extension: string): string {
  const stem = stemOf(label ?? "") || stemOf(fallback) || "siteq";
  return `${DEVICE.test(stem.split(".")[0]) ? `siteq-${stem}` : stem}.${extension}`;
}

function stemOf(text: string): string {
  // A point stays only inside a number, so that a label cannot add an extension or name a folder.
  const words = text.normalize("NFC").match(/[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_]|(?<=\d)\.(?=\d))*/gu) ?? [];
  const joined = words.join("-");
  const { read } = new TextEncoder().encodeInto(joined, new Uint8Array(MOST_BYTES));
  return joined.slice(0, read).replace(/[-.]$/, "");
}
