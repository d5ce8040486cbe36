/** Chooses sites by name. The choice follows the sites when the files are read again. */
import { range } from "d3";
import { formatNumber } from "../../formats/write/numbers.js";
import type { Instance } from "../../shared/instance.js";
import { button, field, fill, h, notice } from "../dom.js";
import { siteName } from "../format.js";

const MOST_MATCHES = 8;

/** Without case, accents or commas. */
function plain(text: string): string {
  return text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[\s,]+/g, " ")
    .trim();
}

export class SitePicker {
  readonly element: HTMLElement;
  private readonly input: HTMLInputElement = h("input", { placeholder: "Type a name", autocomplete: "off" });
  private readonly matches: HTMLElement = h("div", { class: "chips matches", "aria-live": "polite" });
  private readonly chips: HTMLElement = h("div", { class: "chips" });
  private readonly lost: HTMLElement = h("div", { class: "notices" });
  private instance: Instance | undefined;
  private names: string[] | undefined;
  /** The cells of each site's row in its file, if those were kept. */
  private rows: string[][] | undefined;
  private chosen: number[] = [];

  constructor(
    private readonly label: string,
    help: string,
    private readonly onChange: () => void,
  ) {
    this.element = h("div", { class: "picker" }, field(label, this.input, help), this.matches, this.chips, this.lost);
    this.input.addEventListener("input", () => this.showMatches());
    this.input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      // Between sites that match equally well, only the user can choose.
      const { best } = this.search();
      if (best.length === 1) this.add(best[0]);
      else this.matches.querySelector("button")?.focus();
    });
  }

  get sites(): number[] {
    return this.chosen.toSorted((a, b) => a - b);
  }

  /** The chosen sites. Throws if a name was typed and not added, as the job would silently lack it. */
  read(): number[] {
    const text = this.input.value.trim();
    if (text) throw new Error(`${this.label}: "${text}" has not been added. Choose it from the list, or clear it.`);
    return this.sites;
  }

  choose(sites: number[]): void {
    this.chosen = [...new Set(sites)].filter((site) => site < (this.instance?.siteCount ?? 0));
    const { instance } = this;
    const chip = (site: number, name: string): HTMLElement =>
      button(name, () => this.toggle(site), { class: "chosen", "aria-label": `Remove ${name}` });
    fill(this.chips, ...(instance ? this.chosen.map((site) => chip(site, siteName(instance, site))) : []));
    this.showMatches();
    this.onChange();
  }

  toggle(site: number): void {
    fill(this.lost);
    if (this.chips.contains(document.activeElement)) this.input.focus();
    this.choose(this.chosen.includes(site) ? this.chosen.filter((other) => other !== site) : [...this.chosen, site]);
  }

  /** A chosen site is found again by its name and place, or by whichever of the two only one site has. */
  setInstance(instance: Instance, rows?: string[][]): void {
    const before = this.instance;
    const all = range(this.chosen.length > 0 ? instance.siteCount : 0);
    const lost: string[] = [];
    const found = this.chosen.flatMap((old) => {
      const [id, place] = [before?.siteId(old) ?? null, before?.siteCoordinates(old)?.join()];
      const now = old < instance.siteCount && [instance.siteId(old), instance.siteCoordinates(old)?.join()];
      if (now && now[0] === id && now[1] === place) return [old];
      const named = all.filter((site) => id !== null && String(instance.siteId(site)) === String(id));
      const placed = all.filter((site) => place !== undefined && instance.siteCoordinates(site)?.join() === place);
      const both = id === null ? placed : named.filter((site) => place === undefined || placed.includes(site));
      const only = [both, named, placed].find(({ length }) => length === 1);
      if (!only && before) lost.push(siteName(before, old));
      return only ?? [];
    });
    this.instance = instance;
    this.names = undefined;
    this.rows = rows;
    if (lost.length > 0) fill(this.lost, notice("warning", `No longer among the sites: ${lost.join("; ")}.`));
    this.choose(found);
  }

  private add(site: number): void {
    this.input.value = "";
    this.input.focus();
    this.toggle(site);
  }

  /**
   * A name has a second part, such as its state, only where it repeats. So "Chicago, Illinois" finds "Chicago", and is
   * sure of it if that row has a cell "Illinois".
   */
  private search(): { best: number[]; all: number[] } {
    const { instance, rows } = this;
    const text = plain(this.input.value);
    if (!instance || !text) return { best: [], all: [] };
    this.names ??= range(instance.siteCount).map((site) => plain(siteName(instance, site)));
    const { names } = this;
    const where = (holds: (name: string) => boolean): number[] =>
      range(names.length).filter((site) => holds(names[site]) && !this.chosen.includes(site));
    const shorter = where((name) => text.startsWith(`${name} `));
    const qualified = shorter.filter((site) =>
      rows?.[site].some((cell) => plain(cell).startsWith(text.slice(names[site].length + 1))),
    );
    const exact = where((name) => name === text);
    const found = [
      ...exact,
      ...where((name) => name.startsWith(text)),
      ...qualified,
      ...where((name) => name.includes(text)),
    ];
    const all = [...new Set(found)];
    return { best: exact.length > 0 ? exact : all, all: all.length > 0 ? all : shorter };
  }

  private showMatches(): void {
    const { instance } = this;
    const { all } = this.search();
    const shown = instance ? all.slice(0, MOST_MATCHES).map((site) => siteName(instance, site)) : [];
    const buttons = shown.map((name, at) => {
      const text = shown.filter((other) => other === name).length > 1 ? `${name} (site ${all[at]})` : name;
      return button(text, () => this.add(all[at]), { "aria-label": `Add ${text}` });
    });
    const rest = all.length > MOST_MATCHES && `and ${formatNumber(all.length - MOST_MATCHES)} more`;
    fill(this.matches, ...buttons, rest, this.input.value.trim() && all.length === 0 && "No other site has that name.");
  }
}
