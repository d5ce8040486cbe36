/** What files state that belongs to the model and not to the data: settings, groups, and fixed and excluded sites. */
import type { Limits } from "../../../shared/limits.js";
import type { Data } from "../../../shared/schema/data.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import type { Group, Model } from "../../../shared/schema/model.js";
import { isFilled } from "../grid.js";
import { isObject, type JsonObject } from "../json-object.js";
import { FLAGS } from "../places/fields.js";
import { demandNames } from "../places/further.js";
import type { Place, PlaceRows } from "../places/types.js";
import type { Remarks } from "../report.js";
import { cellsOf, type Table } from "../table.js";
import { readYesNo } from "../values.js";
import { hasName, NAMES } from "../vocabulary.js";
import { count, quote } from "../words.js";
import { chosenGroups, columnOf, type GroupRule, Groups, sheetGroups } from "./groups.js";
import { PlaceNames, splitNames } from "./names.js";
import { Settings } from "./settings.js";
import { openRuleSheet } from "./sheet.js";

export class FileRules {
  /** The choices that a sheet of settings adds to the caller's. */
  choices: FileChoices = {};
  spareGroups: Group[] = [];
  private readonly model: Model = {};
  private settings?: Settings;
  private groups: GroupRule[] = [];
  private siteNames?: PlaceNames;

  constructor(private readonly limits: Limits) {}

  async readSheets(given: (Uint8Array | null | undefined)[], choices: FileChoices, groups?: string): Promise<Remarks> {
    const remarks: Remarks = { notes: [], warnings: [] };
    const [points, sites] = given.filter((bytes) => bytes instanceof Uint8Array);
    const files = [points, ...(sites && Buffer.compare(points, sites) !== 0 ? [sites] : [])].filter(Boolean);
    const ofSettings = await openRuleSheet(files, "settings", choices, this.limits, remarks);
    const ofGroups = await openRuleSheet(files, "groups", choices, this.limits, remarks);
    this.settings = ofSettings && new Settings(ofSettings, choices);
    this.choices = this.settings?.choices(remarks) ?? {};
    // A rule for one group wins over the rule for its whole column, and the caller's over both.
    const stated = (ofGroups ? sheetGroups(ofGroups, remarks) : []).sort((a, b) => Number(!!a.name) - Number(!!b.name));
    this.groups = [...stated, ...chosenGroups(groups)];
    return remarks;
  }

  /** A refusal of a choice starts with its flag, which the user never typed if the sheet made it. */
  blamed(message: string): string {
    const name = Object.keys(this.choices).find((own) => message.startsWith(`--${own} `));
    return name ? message.replace(`--${name}`, `The setting ${quote(name)}`) : message;
  }

  groupColumns(table: Table): number[] {
    return [...new Set(this.groups.flatMap((rule) => columnOf(rule, table) ?? []))];
  }

  private namesIn(data: Data): PlaceNames {
    this.siteNames ??= new PlaceNames(data, "site");
    return this.siteNames;
  }

  readSettings(data: Data): Remarks {
    const remarks: Remarks = { notes: [], warnings: [] };
    Object.assign(this.model, this.settings?.model(demandNames(data), remarks));
    return remarks;
  }

  /**
   * Gives the rules for one part of a table that is divided into problems. A rule for a group of sites is left out of a
   * part that has none of those sites, unless the whole has none either, so that a misspelled rule is still refused.
   */
  divided(whole: Data, wholeRows: PlaceRows | undefined): (part: Data, rows: PlaceRows | undefined) => FileRules {
    const concerning = (rules: FileRules, data: Data, rows: PlaceRows | undefined): GroupRule[] =>
      this.groups.filter(({ sites, name }) => {
        const has = (id: string): boolean => rules.namesIn(data).has(id);
        if (sites !== undefined) return splitNames(sites, has).some(has);
        if (name === undefined || !rows) return false;
        const cells = this.groupColumns(rows.table).flatMap((column) => cellsOf(rows.table.rows, column));
        return cells.some((cell) => String(cell).normalize() === name);
      });
    const found = concerning(this, whole, wholeRows);
    return (part: Data, rows: PlaceRows | undefined): FileRules => {
      const rules = new FileRules(this.limits);
      const own = concerning(rules, part, rows);
      rules.groups = this.groups.filter((rule) => own.includes(rule) || !found.includes(rule));
      return rules;
    };
  }

  /** Gives the points of `data` their `currentSite` too. */
  readPoints(data: Data, rows: PlaceRows | undefined): Remarks {
    const remarks: Remarks = { notes: [], warnings: [] };
    if (!rows) return remarks;
    for (const [point, site] of this.sitesIn(data, rows, "currentSite", remarks)) {
      (data.points?.[point] as Place).currentSite = site;
    }
    const fixed = this.sitesIn(data, rows, "fixedSite", remarks);
    if (fixed.length > 0) {
      this.model.fixedAssignments = fixed;
      remarks.notes.push(`Fixed to a site: ${count(fixed.length, "point")}.`);
    }
    return remarks;
  }

  private sitesIn(
    data: Data,
    { table, fields, options }: PlaceRows,
    field: "currentSite" | "fixedSite",
    { warnings }: Remarks,
  ): [point: number, site: number][] {
    const column = fields.get(field);
    if (column === undefined) return [];
    const { rows, rowNoun } = table;
    const name = table.names[column];
    const names = this.namesIn(data);
    const points = [...rows.keys()].filter((point) => isFilled(rows[point].cells[column]));
    const cells = points.map((point) => rows[point].cells[column]);
    if (options.isData && name === "currentSite" && cells.every((cell) => typeof cell === "number")) {
      return points.map((point, at) => [point, cells[at]]);
    }
    const off = `set ${FLAGS[field]} to none`;
    if (
      !data.sites &&
      options.choices[field] === undefined &&
      points.length > 0 &&
      !cells.some((id) => names.has(id))
    ) {
      warnings.push(
        `${quote(name)} is not used, as there is no site ${quote(cells[0])}. Give the sites with --sites, or ${off}.`,
      );
      return [];
    }
    const otherwise = ` To leave the column out, ${off}.`;
    const shown = quote(name);
    return points.map((point, at) => [
      point,
      names.find(cells[at], `${rowNoun} ${rows[point].number}, column ${shown}`, otherwise),
    ]);
  }

  readSites(rows: PlaceRows | undefined): Remarks {
    const column = rows?.fields.get("excluded");
    if (!rows || column === undefined) return { notes: [], warnings: [] };
    const { table } = rows;
    const excluded = [...table.rows.keys()].filter((site) => readYesNo(table, table.rows[site], column));
    if (excluded.length > 0) this.model.excludedSites = excluded;
    return { notes: excluded.length > 0 ? [`Excluded: ${count(excluded.length, "site")}.`] : [], warnings: [] };
  }

  readGroups(data: Data, rows: PlaceRows | undefined): Remarks {
    const remarks: Remarks = { notes: [], warnings: [] };
    const builder = new Groups(rows?.table, () => this.namesIn(data), remarks);
    for (const rule of this.groups) builder.add(rule);
    const { stated: groups, spare } = builder.finish();
    this.spareGroups = spare;
    if (groups.length > 0) {
      this.model.groups = groups;
      remarks.notes.push(`Read ${count(groups.length, "group")} of sites.`);
    }
    const idle = rows?.table.names.find((name) => hasName(name, NAMES.group));
    if (idle !== undefined && this.groups.length === 0 && rows?.options.choices.groups === undefined) {
      remarks.notes.push(
        `${quote(idle)} limits nothing. To open at most one site of each, set --site-groups to ${idle}:max=1.`,
      );
    }
    return remarks;
  }

  /** A file that holds a whole request may have such lists too. They are joined. */
  addedTo(request: JsonObject): JsonObject {
    const own = request.model ?? {};
    // A malformed model is left for validation to refuse.
    if (Object.keys(this.model).length === 0 || !isObject(own)) return request;
    const joined = Object.entries(this.model).map(([name, value]) => {
      const given = own[name];
      return [
        name,
        Array.isArray(given) && Array.isArray(value) ? [...new Set([...given, ...value])] : (given ?? value),
      ];
    });
    return { ...request, model: { ...own, ...Object.fromEntries(joined) } };
  }
}
