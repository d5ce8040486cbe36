/** The reader writes its hints with the flags of the points file. This puts them in the terms of whoever reads them. */

export type Terms = "flags" | "query";
export type FilePart = "file" | "sites" | "costs" | "roads" | "locations";

/** A quotation matches too, so that a user's own text is passed over. */
const FLAG = /"[^"]*"|(?<=^|[ (])--([a-z]+(?:-[a-z]+)*)/g;
const OWN_FLAGS: Record<FilePart, { prefix: string; flags: string[] }> = {
  file: { prefix: "", flags: [] },
  sites: { prefix: "site-", flags: ["coords", "lat", "lon", "id", "sheet", "header", "location-key"] },
  costs: { prefix: "cost-", flags: ["sheet", "header"] },
  roads: { prefix: "road-", flags: ["sheet", "header"] },
  locations: { prefix: "location-", flags: ["coords", "lat", "lon", "sheet", "header"] },
};
/** One flag sets these for all files, but each part of an upload has its own parameter. */
const SHARED_FLAGS = ["encoding", "decimal", "axes"];

export function inTerms(message: string, part: FilePart, terms: Terms): string {
  const { prefix, flags } = OWN_FLAGS[part];
  return message.replace(FLAG, (found, flag: string | undefined) => {
    if (flag === undefined) return found;
    const isOwn = flags.includes(flag);
    if (terms === "flags") return isOwn ? `--${prefix}${flag}` : found;
    if (flag !== "file" && Object.hasOwn(OWN_FLAGS, flag)) return `the form part ${flag}`;
    if (flag.startsWith("site-") && flag !== "site-grid") return `?sites.${camelCase(flag.slice("site-".length))}`;
    return part !== "file" && (isOwn || SHARED_FLAGS.includes(flag))
      ? `?${part}.${camelCase(flag)}`
      : `?${camelCase(flag)}`;
  });
}

function camelCase(flag: string): string {
  return flag.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
}
