/** Groups of sites. Each is a line that says its rule, and unfolds to be changed. */
import { settingName } from "../../formats/write/setting-names.js";
import type { Group } from "../../shared/schema/model.js";
import { button, field, fill, h } from "../dom.js";
import { PlacePicker } from "./place-picker.js";
import type { Places } from "./places.js";

const HELP = "Limits how many of some sites open. Three sizes of one warehouse are a group of which at most 1 opens.";
const MOST_NAMED = 4;

class GroupEditor {
  readonly element: HTMLDetailsElement;
  readonly picker: PlacePicker;
  private readonly summary: HTMLElement = h("summary");
  private readonly name: HTMLInputElement = h("input", { maxlength: 1000, autocomplete: "off" });
  private readonly min: HTMLInputElement = h("input", { type: "number", min: 0, placeholder: "0" });
  private readonly max: HTMLInputElement = h("input", { type: "number", min: 0, placeholder: "no limit" });

  constructor({ name = "", min, max }: Group, remove: () => void) {
    this.picker = new PlacePicker("Sites of the group", undefined, () => this.showRule());
    [this.name.value, this.min.value, this.max.value] = [name, String(min ?? ""), String(max ?? "")];
    const fields = [field("Group name", this.name), field("At least", this.min), field("At most", this.max)];
    const body = h("div", { class: "fields narrow-fields" }, ...fields, this.picker.element);
    this.element = h("details", {}, this.summary, body, button("Remove this group", remove, { class: "quiet" }));
    this.element.addEventListener("input", () => this.showRule());
  }

  get group(): Group {
    const [name, min, max] = [this.name, this.min, this.max].map(({ value }) => value);
    return {
      ...(name && { name }),
      sites: this.picker.chosen,
      ...(min && { min: Number(min) }),
      ...(max && { max: Number(max) }),
    };
  }

  /** Throws if the group is unfinished, and unfolds it. */
  check(): void {
    const isCount = ({ value, validity }: HTMLInputElement): boolean => !validity.badInput && /^\d*$/.test(value);
    const fault =
      (this.picker.read().length === 0 && "has no sites. Add some, or remove it") ||
      (![this.min, this.max].every(isCount) && "needs whole numbers under “At least” and “At most”");
    if (!fault) return;
    this.element.open = true;
    throw new Error(`${this.name.value ? `The group "${this.name.value}"` : "A group"} ${fault}.`);
  }

  private showRule(): void {
    const { name, min, max } = this.group;
    const limits = [min !== undefined && `at least ${min}`, max !== undefined && `at most ${max}`].filter(Boolean);
    const sites = this.picker.listed(MOST_NAMED) || "no sites yet";
    fill(this.summary, `${name ?? "Group"}: ${limits.join(" and ") || "any"} of ${sites}`);
  }
}

export class GroupList {
  readonly element: HTMLElement;
  private readonly list: HTMLElement = h("div", { class: "groups" });
  private readonly adder: HTMLElement;
  private editors: GroupEditor[] = [];
  private places: Places | undefined;

  constructor() {
    const add = (): void => {
      const { element } = this.add({ sites: [], max: 1 });
      element.open = true;
      element.querySelector("input")?.focus();
    };
    this.adder = button("Add a group", add, { class: "quiet" });
    const title = h("span", {}, settingName("model.groups"));
    this.element = h("div", { class: "field" }, title, h("small", {}, HELP), this.list, this.adder);
  }

  get groups(): Group[] {
    return this.editors.map(({ group }) => group);
  }

  load(groups: Group[]): void {
    this.editors = [];
    fill(this.list);
    for (const group of groups) this.add(group);
  }

  check(): void {
    for (const editor of this.editors) editor.check();
  }

  /** Returns the names of the sites that are gone. */
  setPlaces(places: Places): string[] {
    this.places = places;
    return this.editors.flatMap(({ picker }) => picker.follow(places));
  }

  private add(group: Group): GroupEditor {
    const editor: GroupEditor = new GroupEditor(group, () => {
      this.editors = this.editors.filter((other) => other !== editor);
      editor.element.remove();
      this.adder.focus();
    });
    if (this.places) editor.picker.follow(this.places);
    editor.picker.choose(group.sites);
    this.editors.push(editor);
    this.list.append(editor.element);
    return editor;
  }
}
