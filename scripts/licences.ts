import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Metafile } from "esbuild";

export const LICENCE_BANNER = "/*! The licences of the bundled packages are in licenses.txt. */";

/** The files that went into a bundle. */
export function inputsOf({ outputs }: Metafile): string[] {
  return Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs).map((file) => resolve(file)));
}

/** The licence texts of the packages that these files come from. */
export function licences(files: string[]): string {
  const folders = files.flatMap((file) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file) ?? []);
  const texts = [...new Set(folders)].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^(?:licen[cs]e|notice)/i.test(name))
      .map((name) => `${folder.split(/node_modules[\\/]/).at(-1)}\n\n${readFileSync(join(folder, name), "utf8")}`),
  );
  return texts.join(`\n${"-".repeat(80)}\n`);
}
