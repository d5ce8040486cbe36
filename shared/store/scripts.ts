/** Loads the Lua scripts. A line `--- @include a b` stands for lib/a.lua and lib/b.lua, each included once. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { messageOf } from "../errors.js";
import { builtPath } from "../package.js";
import type { Client } from "./dial.js";
import { FORMAT } from "./format.js";
import { guardFor } from "./permissions.js";

const scripts = new Map<string, { source: string; sha: string }>();

function expand(file: string, included: Set<string>): string {
  if (included.has(file)) return "";
  included.add(file);
  const text = readFileSync(builtPath("..", "shared", "store", "lua", `${file}.lua`), "utf8");
  return text.replace(/^--- @include (.+)$/gm, (_, names: string) =>
    names
      .trim()
      .split(" ")
      .map((name) => expand(`lib/${name}`, included))
      .join("\n"),
  );
}

/** The script's `reply` table is its answer, however it returns. */
export function loadScript(name: string): { source: string; sha: string } {
  let script = scripts.get(name);
  if (!script) {
    const included = new Set<string>();
    const [base, body] = [expand("lib/base", included), expand(name, included)];
    const code = `${base}\nlocal function main()\n${body}\nend\nmain()\nreturn cjson.encode(reply)`;
    const source = `${guardFor(code)}\nlocal FORMAT = '${FORMAT}'\n${code}`;
    script = { source, sha: createHash("sha1").update(source).digest("hex") };
    scripts.set(name, script);
  }
  return script;
}

export async function evaluate(
  client: Client,
  { source, sha }: ReturnType<typeof loadScript>,
  prefix: string,
  args: (string | Buffer)[],
): Promise<string> {
  try {
    return (await client.evalsha(sha, 1, prefix, ...args)) as string;
  } catch (error) {
    if (!messageOf(error).startsWith("NOSCRIPT")) throw error;
    return (await client.eval(source, 1, prefix, ...args)) as string;
  }
}
