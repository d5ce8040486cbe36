/** The part of the form for network design. It stays folded unless it holds something. */
import { counted } from "../../formats/write/numbers.js";
import { settingName } from "../../formats/write/setting-names.js";
import type { Model } from "../../shared/schema/model.js";
import { fill, h, notice } from "../dom.js";
import { FixedList } from "./fixed-list.js";
import { GroupList } from "./group-list.js";
import { PlacePicker, someOf } from "./place-picker.js";
import type { Places } from "./places.js";
import { described } from "./questions.js";
import { joined, rulesOf, type SiteRules, without } from "./site-rules.js";
import type { Changes, Stated } from "./stated.js";

const MOST_NAMED = 12;

export class NetworkSection {
  readonly element: HTMLDetailsElement;
  /** The form puts its number fields here. */
  readonly numbers: HTMLElement = h("div", { class: "fields roomy" });
  private readonly told: HTMLElement = h("div", { class: "notices", "aria-live": "polite" });
  private readonly split: HTMLInputElement = h("input", { type: "checkbox" });
  private readonly excluded: PlacePicker = new PlacePicker(settingName("model.excludedSites"), "They stay closed.");
  private readonly groups: GroupList = new GroupList();
  private readonly fixed: FixedList = new FixedList();
  private hasPlaces: boolean = false;

  constructor(onChange: () => void) {
    const split = h(
      "div",
      { class: "field switch" },
      h("label", { class: "check" }, this.split, settingName("model.splitDemand")),
      h("small", {}, described("splitDemand").help),
    );
    const parts = [this.told, split, this.numbers, this.excluded.element, this.groups.element, this.fixed.element];
    this.element = h("details", {}, h("summary", {}, "Network design"), h("div", { class: "stack" }, ...parts));
    for (const type of ["click", "keydown"]) this.element.addEventListener(type, onChange);
  }

  /** The settings that are made here, unfinished ones included. */
  get model(): Model {
    const rules = Object.entries(this.rules).filter(([, { length }]) => length > 0);
    return { ...(this.split.checked && { splitDemand: true }), ...Object.fromEntries(rules) };
  }

  /** Throws if a rule is unfinished. */
  read(): Model {
    try {
      this.excluded.read();
      this.groups.check();
      this.fixed.check();
    } catch (error) {
      this.element.open = true;
      throw error;
    }
    return this.model;
  }

  load(model: Model = {}): void {
    this.split.checked = model.splitDemand ?? false;
    if (this.hasPlaces) this.rules = rulesOf(model);
    else if (hasAny(rulesOf(model))) {
      fill(this.told, notice("warning", "With no data, the rules that name sites could not be kept. Set them again."));
      this.element.open = true;
    }
  }

  /** The rules follow their sites and points into the new data. What the files now state replaces what they stated. */
  setPlaces(places: Record<"site" | "point", Places>, stated: Stated, { settings, gone, added }: Changes): void {
    if (settings.has("model.splitDemand")) this.split.checked = settings.get("model.splitDemand") === true;
    this.hasPlaces = true;
    if (hasAny(gone)) this.rules = without(this.rules, gone);
    const lost = [
      ...this.excluded.follow(places.site),
      ...this.groups.setPlaces(places.site),
      ...this.fixed.setPlaces(places),
    ];
    if (hasAny(added)) this.rules = joined(this.rules, added);
    this.element.open ||= hasAny(added) || lost.length > 0;
    const { excludedSites, groups, fixedAssignments } = stated.rules;
    const counts = Object.entries({ "excluded site": excludedSites, group: groups, "fixed point": fixedAssignments })
      .filter(([, { length }]) => length > 0)
      .map(([noun, { length }]) => counted(length, noun));
    const names = someOf([...new Set(lost)], MOST_NAMED);
    fill(
      this.told,
      counts.length > 0 && notice("info", `The files state ${counts.join(", ")}. You can change them here.`),
      lost.length > 0 && notice("warning", `No longer in the data, and so dropped from these rules: ${names}.`),
    );
  }

  private get rules(): SiteRules {
    return { excludedSites: this.excluded.chosen, groups: this.groups.groups, fixedAssignments: this.fixed.pairs };
  }

  private set rules({ excludedSites, groups, fixedAssignments }: SiteRules) {
    this.excluded.choose(excludedSites);
    this.groups.load(groups);
    this.fixed.load(fixedAssignments);
  }
}

function hasAny(rules: SiteRules): boolean {
  return Object.values(rules).some(({ length }) => length > 0);
}
