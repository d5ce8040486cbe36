/** Chooses sites or points by name. The choice follows them when the files are read again. */
import { formatNumber } from "../../formats/write/numbers.js";
import { button, field, fill, h, notice } from "../dom.js";
import type { Places } from "./places.js";

const MOST_MATCHES = 8;
const MOST_CHIPS = 40;

/** Such as "Reno; Boise and 3 more". */
export function someOf(names: string[], most: number): string {
  return (
    names.slice(0, most).join("; ") + (names.length > most ? ` and ${formatNumber(names.length - most)} more` : "")
  );
}

export class PlacePicker {
  readonly element: HTMLElement;
  private readonly input: HTMLInputElement = h("input", { placeholder: "Type a name", autocomplete: "off" });
  private readonly matches: HTMLElement = h("div", { class: "chips matches", "aria-live": "polite" });
  private readonly chips: HTMLElement = h("div", { class: "chips" });
  private readonly lost: HTMLElement = h("div", { class: "notices" });
  private places: Places | undefined;
  /** In the order of choosing. */
  private picked: number[] = [];
  private showsAll: boolean = false;

  constructor(
    readonly label: string,
    help?: string,
    private readonly onChange: () => void = (): void => {},
  ) {
    this.element = h("div", { class: "picker" }, field(label, this.input, help), this.matches, this.chips, this.lost);
    this.input.addEventListener("input", () => this.showMatches());
    this.input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      // Between names that match equally well, only the user can choose.
      const { best } = this.search();
      if (best.length === 1) this.add(best[0]);
      else this.matches.querySelector("button")?.focus();
    });
  }

  get chosen(): number[] {
    return this.picked.toSorted((a, b) => a - b);
  }

  /** The names of the first few that are chosen. */
  listed(most: number): string {
    const names = this.picked.map((index) => this.places?.name(index) ?? "");
    return someOf(names, most);
  }

  /** Throws if a name was typed and not added, as the job would silently lack it. */
  read(): number[] {
    const text = this.input.value.trim();
    if (text) throw new Error(`${this.label}: "${text}" has not been added. Choose it from the list, or clear it.`);
    return this.chosen;
  }

  choose(indexes: number[]): void {
    this.picked = [...new Set(indexes)].filter((index) => index < (this.places?.count ?? 0));
    this.showChips();
    this.showMatches();
    this.onChange();
  }

  toggle(index: number): void {
    const { picked } = this;
    fill(this.lost);
    if (this.chips.contains(document.activeElement)) this.input.focus();
    this.choose(picked.includes(index) ? picked.filter((other) => other !== index) : [...picked, index]);
  }

  /** Finds the chosen ones among new places. Returns the names of those that are gone. */
  follow(places: Places): string[] {
    const before = this.places ?? places;
    const found = this.picked.map((old) => places.find(before, old));
    const lost = this.picked.filter((_, at) => found[at] === undefined).map((old) => before.name(old));
    this.places = places;
    this.choose(found.filter((index) => index !== undefined));
    return lost;
  }

  /** Like `follow`, but it warns of those that are gone. */
  setPlaces(places: Places): void {
    const lost = this.follow(places);
    if (lost.length > 0) fill(this.lost, notice("warning", `No longer among the ${places.noun}s: ${lost.join("; ")}.`));
  }

  private add(index: number): void {
    this.input.value = "";
    this.input.focus();
    this.toggle(index);
  }

  private search(): { best: number[]; all: number[] } {
    return this.places?.search(this.input.value, new Set(this.picked)) ?? { best: [], all: [] };
  }

  /** A file may choose thousands, so only the latest are shown at first. */
  private showChips(): void {
    const shown = this.showsAll ? this.picked : this.picked.slice(-MOST_CHIPS);
    const chips = shown.map((index) => {
      const name = this.places?.name(index) ?? "";
      return button(name, () => this.toggle(index), { class: "chosen", "aria-label": `Remove ${name}` });
    });
    const showAll = (): void => {
      this.showsAll = true;
      this.showChips();
    };
    const { length } = this.picked;
    fill(this.chips, ...chips, shown.length < length && button(`Show all ${formatNumber(length)}`, showAll));
  }

  private showMatches(): void {
    const { places } = this;
    const noun = places?.noun ?? "site";
    const { all } = this.search();
    const shown = places ? all.slice(0, MOST_MATCHES).map((index) => places.name(index)) : [];
    const buttons = shown.map((name, at) => {
      const text = shown.filter((other) => other === name).length > 1 ? `${name} (${noun} ${all[at]})` : name;
      return button(text, () => this.add(all[at]), { "aria-label": `Add ${text}` });
    });
    const rest = all.length > MOST_MATCHES && `and ${formatNumber(all.length - MOST_MATCHES)} more`;
    const none = this.input.value.trim() && all.length === 0 && `No other ${noun} has that name.`;
    fill(this.matches, ...buttons, rest, none);
  }
}
