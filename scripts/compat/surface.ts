/** What programs rely on in a built siteq, besides its HTTP API: its exports and the flags of its commands. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";

function matches(text: string, pattern: RegExp): string[] {
  return text.match(pattern) ?? [];
}

/** With the text of each module that it exports whole. */
function readDeclarations(path: string): string {
  return readFileSync(path, "utf8").replace(/export \* from "(.+)\.js";/g, (_, module) =>
    readDeclarations(join(dirname(path), `${module}.d.ts`)),
  );
}

/** One line for each exported value, each exported name with its types, and each method of the client. */
export async function listExports(root: string): Promise<string[]> {
  const values = await import(pathToFileURL(join(root, "dist", "index.js")).href);
  const declarations = readDeclarations(join(root, "dist", "index.d.ts"));
  const names = matches(declarations, /(?<=export (?:type )?\{)[^}]*/g).flatMap((list) =>
    matches(list, /\w+(?=\s*(?:,|$))/g),
  );
  return [
    ...Object.entries(values).map(([name, value]) => `${typeof value} ${name}`),
    ...names.map((name) => `declared ${name}`),
    ...Object.getOwnPropertyNames(values.SiteqClient.prototype).map((name) => `method SiteqClient.${name}`),
  ];
}

/** One line for each command, and for each spelling of its flags. A flag that takes a value ends in `=`. */
export function listFlags(root: string): string[] {
  const help = (...command: string[]): string =>
    execFileSync(process.execPath, [join(root, "dist", "cli", "main.js"), ...command, "--help"], { encoding: "utf8" });
  const flagsIn = (text: string, command: string): string[] =>
    matches(text, /(?<=^ {2})(?:--?[a-z][\w-]*(?:, )?)+(?: [<[])?/gim).flatMap((term) =>
      matches(term, /-[\w-]+/g).map((flag) => `${command} ${flag}${/[<[]$/.test(term) ? "=" : ""}`),
    );
  const overview = help();
  const commands = matches(overview, /(?<=^ {2})[a-z]+(?= \[options\])/gm);
  return [...flagsIn(overview, "siteq"), ...commands.flatMap((name) => flagsIn(help(name), `siteq ${name}`))];
}
