/**
 * The flags that name places, where each problem has its own. A name counts in the problems that have it. One that no
 * problem has is left for all to refuse.
 */
import type { Problem } from "../../formats/read/batch.js";
import { splitLimits } from "../../formats/read/rules/groups.js";
import { PlaceNames, splitNames } from "../../formats/read/rules/names.js";
import { kebabCase } from "../../formats/read/words.js";
import { InputError } from "../../shared/errors.js";
import { haveSameSites } from "../../shared/same-sites.js";
import type { Model } from "../../shared/schema/model.js";
import type { InputFlags } from "../flags.js";
import { Listed } from "../network-flags.js";
import { assignments } from "../rules.js";

type Flags = InputFlags & Partial<Record<"exclude" | "fix" | "group", Listed>>;

/** Says whether a problem has a name. */
type Has = (name: string) => boolean;

function namesIn({ data, request, spareGroups }: Problem): Record<"site" | "point", Has> {
  const known: Partial<Record<"site" | "point", PlaceNames>> = {};
  const has = (kind: "site" | "point", name: string): boolean => {
    known[kind] ??= new PlaceNames(data, kind);
    return known[kind].has(name);
  };
  const groups = [...((request.model as Model | undefined)?.groups ?? []), ...spareGroups];
  return {
    site: (name) => has("site", name) || groups.some((group) => group.name === name),
    point: (name) => has("point", name),
  };
}

function remembering(has: Has): Has {
  const answers = new Map<string, boolean>();
  return (name) => answers.get(name) ?? answers.set(name, has(name)).get(name) ?? false;
}

/** An index would name another site in each problem. */
function refuseIndexes(problems: Problem[], flags: Flags): void {
  const flag = ["requiredSites", "warmStart"].find((name) => Object(flags)[name]);
  if (!flag || haveSameSites(problems.map(({ data }) => data))) return;
  const advice = flag === "requiredSites" ? "Name them by id with --require" : "Leave it out";
  throw new InputError(`--${kebabCase(flag)} names sites by index, and the problems have different sites. ${advice}.`);
}

/** Gives the flags for each of `problems`, which have no errors. */
export function flagsById(problems: Problem[], flags: Flags): Flags[] {
  refuseIndexes(problems, flags);
  const all = problems.map(namesIn);
  const anywhere = {
    site: remembering((name) => all.some(({ site }) => site(name))),
    point: remembering((name) => all.some(({ point }) => point(name))),
  };
  const split = (list: string): string[] => splitNames(list, anywhere.site);
  const excluded = flags.exclude?.texts.flatMap((text) => (split(text).length > 0 ? split(text) : text));
  const fixed = flags.fix?.texts.flatMap((text) =>
    text.includes("=") ? assignments([text], "--fix", "Denver=Reno").map((pair) => pair.join("=")) : text,
  );
  // A group is named by its members, or else by the name that the file gave it.
  const membersOf = (text: string): string[] => split(splitLimits(text)[0].replace(/^[^=]*=/, ""));
  return all.map((own) => {
    const counts = (kind: "site" | "point", names: string[]): boolean =>
      names.some(own[kind]) || !names.some(anywhere[kind]);
    const narrowed = {
      require: flags.require?.filter((id) => counts("site", [id])),
      exclude: excluded?.filter((name) => counts("site", [name])),
      fix: fixed?.filter((text) => counts("point", [text.split("=")[0]])),
      group: flags.group?.texts.filter((text) => counts("site", membersOf(text))),
    };
    const kept: Record<string, unknown> = { ...flags };
    for (const [name, texts = []] of Object.entries(narrowed)) {
      if (texts.length === 0) delete kept[name];
      else kept[name] = name === "require" ? texts : new Listed(texts, false);
    }
    return kept;
  });
}
