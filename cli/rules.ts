/**
 * Turns the flags that name sites, points and demands into lists of a model. Each adds to what the file states, and
 * replaces what it states of the same point, group or demand. `none` drops the file's whole list.
 */
import { InvalidArgumentError } from "commander";
import { demandNames, findDemand } from "../formats/read/places/further.js";
import { splitLimits } from "../formats/read/rules/groups.js";
import { didYouMean, PlaceNames, splitNames } from "../formats/read/rules/names.js";
import { kebabCase, quote } from "../formats/read/words.js";
import { InputError } from "../shared/errors.js";
import type { Data } from "../shared/schema/data.js";
import type { Group, Model } from "../shared/schema/model.js";
import { sweepAxes } from "../shared/sweep.js";
import { NONE, numeric, parserOf, Swept } from "./flags.js";
import { type Listed, RULE_FLAGS, type RuleFlag } from "./network-flags.js";

/** One value of a field, and how the user typed what sets it apart from the others. */
export interface Variant<Value = unknown> {
  value: Value;
  label: string[];
}

/** One value of one item of a flag. */
interface Change<Value> {
  label: string;
  apply(value: Value): Value;
}

type Amounts = Record<string, number>;
type Fixed = [point: number, site: number][];

/** Splits `a=1,2,b=3` into `a=1,2` and `b=3`. */
export function assignments(texts: string[], flag: string, example: string): [name: string, value: string][] {
  return texts.flatMap((text) => {
    const items = text.split(/(?<==.*),(?=[^,=]*=)/).map((item) => /^([^=]+)=([^=]+)$/.exec(item));
    return items.map((item): [string, string] => {
      if (!item) throw new InputError(`${flag} takes a value such as ${example}, not ${quote(text)}.`);
      return [item[1].trim(), item[2].trim()];
    });
  });
}

export class RuleReader {
  readonly notes: string[] = [];
  readonly warnings: string[] = [];
  private knownSites?: PlaceNames;

  /** `model` is the file's. */
  constructor(
    private readonly data: Data,
    private readonly model: Model,
    private readonly spareGroups: Group[],
    private readonly mostJobs: number,
  ) {}

  private get sites(): PlaceNames {
    this.knownSites ??= new PlaceNames(this.data, "site");
    return this.knownSites;
  }

  /** The values of the flag's field. There are several only in a sweep. */
  variants(name: RuleFlag, flags: Partial<Record<RuleFlag, Listed>>): Variant[] {
    const { field } = RULE_FLAGS[name];
    const own = field === "excludedSites" ? "exclude" : name;
    const flag = `--${kebabCase(own)}`;
    const { texts: all = [], sweeps = false } = flags[own] ?? {};
    const texts = all.filter((text) => text !== NONE || (own === "exclude" && this.sites.has(NONE)));
    const file = texts.length < all.length ? {} : this.model;
    if (file !== this.model && this.model[field]) this.notes.push(`${flag} none overrides the file's ${field}.`);
    if (field === "excludedSites") return this.excluded(file.excludedSites ?? [], texts, flags.excludeEach?.texts);
    if (field === "fixedAssignments") return this.fixed(file.fixedAssignments ?? [], texts, sweeps);
    if (field === "groups") return this.groups(file.groups ?? [], texts, sweeps);
    return this.amounts(file[field] ?? {}, texts, sweeps, flag);
  }

  /** Every combination of one change from each list. An empty list is no list. */
  private combined<Value extends object>(start: Value, lists: Change<Value>[][]): Variant[] {
    this.refuseMany(lists.reduce((size, { length }) => size * length, 1));
    const all = lists.reduce<Variant<Value>[]>(
      (variants, changes) =>
        variants.flatMap(({ value, label }) =>
          changes.map((own) => ({
            value: own.apply(value),
            label: changes.length > 1 ? [...label, own.label] : label,
          })),
        ),
      [{ value: start, label: [] }],
    );
    return all.map(({ value, label }) => ({ value: Object.keys(value).length > 0 ? value : null, label }));
  }

  private refuseMany(size: number): void {
    if (size > this.mostJobs)
      throw new InputError(`The sweep has more than ${this.mostJobs} jobs, which is the limit.`);
  }

  /** A number or `none`, or in a sweep a list or a range of them. */
  private numbers(text: string, sweeps: boolean, where: string): (number | null)[] {
    try {
      const read = parserOf(numeric(where, ""), sweeps)(text, undefined);
      if (!(read instanceof Swept)) return [read as number | null];
      if (read.warning) this.warnings.push(read.warning);
      if (Array.isArray(read.values)) return read.values as (number | null)[];
      const { from, to, step = 1 } = read.values;
      if (!(step > 0 && to >= from)) throw new InvalidArgumentError("A range must rise, by a step above 0.");
      const [{ length, at }] = sweepAxes({ range: read.values });
      this.refuseMany(Number(length));
      return Array.from({ length: Number(length) }, (_, position) => at(position) as number);
    } catch (error) {
      throw error instanceof InvalidArgumentError
        ? new InputError(`${where}=${text} is invalid. ${error.message}`)
        : error;
    }
  }

  /** Says that the flag overrides the file, and refuses a second value for the same thing. */
  private claim(seen: Set<unknown>, key: unknown, flag: string, what: string, isInFile: boolean): void {
    if (seen.has(key)) throw new InputError(`${flag} is given twice for ${what}. Give it once.`);
    seen.add(key);
    if (isInFile) this.notes.push(`${flag} overrides the file for ${what}.`);
  }

  private amounts(file: Amounts, texts: string[], sweeps: boolean, flag: string): Variant[] {
    const names = demandNames(this.data);
    const seen = new Set<string>();
    const lists = assignments(texts, flag, "orders=500").map(([typed, text]) => {
      const name = findDemand(typed, names, flag);
      this.claim(seen, name, flag, quote(name), Object.hasOwn(file, name));
      return this.numbers(text, sweeps, `${flag} ${typed}`).map(
        (amount): Change<Amounts> => ({
          label: `${flag.slice(2)} ${name}=${amount ?? NONE}`,
          apply: ({ [name]: _, ...others }) => (amount === null ? others : { ...others, [name]: amount }),
        }),
      );
    });
    return this.combined(file, lists);
  }

  /** A site's id comes before a group's name. */
  private excluded(file: number[], texts: string[], each: string[] | undefined): Variant[] {
    const groups = [...(this.model.groups ?? []), ...this.spareGroups];
    const named = (name: string): Group[] => (this.sites.has(name) ? [] : groups.filter((own) => own.name === name));
    const changes = (lists: string[], flag: string): Change<number[]>[] =>
      lists
        .flatMap((list) => {
          const names = splitNames(list, (name) => this.sites.has(name) || named(name).length > 0);
          if (names.length === 0) throw new InputError(`${flag} takes ids, such as Reno,Boise.`);
          return names;
        })
        .map((name) => {
          const near = didYouMean(
            name,
            groups.flatMap((own) => own.name ?? []),
          );
          const isNone = name === NONE && flag === "--exclude-each" && !this.sites.has(name);
          const sites = isNone
            ? []
            : (this.oneOf(named(name), flag)?.sites ?? [
                this.sites.find(name, flag, near && ` For a whole group: ${near}`),
              ]);
          return { label: `exclude ${name}`, apply: (value) => [...new Set([...value, ...sites])] };
        });
    const always = changes(texts, "--exclude").map((change) => [change]);
    return this.combined(file, each ? [...always, changes(each, "--exclude-each")] : always);
  }

  private oneOf(groups: Group[], flag: string): Group | undefined {
    if (groups.length < 2) return groups[0];
    throw new InputError(`${flag}: ${groups.length} groups have the name ${quote(groups[0].name ?? "")}. Rename one.`);
  }

  private fixed(file: Fixed, texts: string[], sweeps: boolean): Variant[] {
    const points = new PlaceNames(this.data, "point");
    const seen = new Set<number>();
    const lists = assignments(texts, "--fix", "Denver=Reno").map(([id, text]) => {
      const point = points.find(id, "--fix");
      this.claim(
        seen,
        point,
        "--fix",
        quote(id),
        file.some(([own]) => own === point),
      );
      const names = splitNames(text, (name) => this.sites.has(name));
      if (names.length === 0 || (names.length > 1 && !sweeps)) {
        throw new InputError(`--fix takes one site for ${quote(id)}, not ${quote(text)}. A list is for "siteq sweep".`);
      }
      return names.map((name): Change<Fixed> => {
        const pairs: Fixed = name === NONE && !this.sites.has(name) ? [] : [[point, this.sites.find(name, "--fix")]];
        return { label: `fix ${id}=${name}`, apply: (value) => [...value.filter(([own]) => own !== point), ...pairs] };
      });
    });
    return this.combined(file, lists);
  }

  private groups(file: Group[], texts: string[], sweeps: boolean): Variant[] {
    const start = [...file];
    const named = [...file, ...this.spareGroups];
    const seen = new Set<string>();
    const lists = texts.flatMap((text) => {
      const [members, limits] = splitLimits(text);
      const [, name = members, ids] = /^([^=]+?)\s*=(.*)$/s.exec(members) ?? [];
      const known = this.oneOf(
        named.filter((own) => own.name === name),
        "--group",
      );
      if (/:\s*(?:min|max|\d)|^$/i.test(members) || (Object.keys(limits).length === 0 && !(known && ids))) {
        throw new InputError(`--group takes a value such as West=Reno,Boise:min=1:max=2, not ${quote(text)}.`);
      }
      this.claim(seen, name, "--group", quote(name), known !== undefined);
      const near =
        known || ids
          ? undefined
          : didYouMean(
              name,
              named.flatMap((own) => own.name ?? []),
            );
      if (near && !this.sites.has(name)) throw new InputError(`--group: no group has the name ${quote(name)}. ${near}`);
      const sites = known && ids === undefined ? known.sites : this.sites.findAll(ids ?? members, "--group");
      const at = known && file.includes(known) ? file.indexOf(known) : start.length;
      start[at] = { ...known, name, sites };
      return (Object.entries(limits) as ["min" | "max", string][]).map(([limit, values]) =>
        this.numbers(values, sweeps, `--group ${name}:${limit}`).map(
          (count): Change<Group[]> => ({
            label: `group ${name}:${limit}=${count ?? NONE}`,
            apply: (value) =>
              value.map((group, own) => (own === at ? { ...group, [limit]: count ?? undefined } : group)),
          }),
        ),
      );
    });
    return this.combined(start, lists);
  }
}
