/** The points that must go to a site. Choosing a site brings up a picker of its points. */
import { group } from "d3";
import { settingName } from "../../formats/write/setting-names.js";
import { fill, h } from "../dom.js";
import { PlacePicker } from "./place-picker.js";
import type { Places } from "./places.js";
import type { SiteRules } from "./site-rules.js";

type Pairs = SiteRules["fixedAssignments"];

const HELP = "Choose a site, and then the points that must go wholly to it.";

export class FixedList {
  readonly element: HTMLElement;
  private readonly sites: PlacePicker;
  private readonly list: HTMLElement = h("div", { class: "fixed-points" });
  /** By site. */
  private pickers: Map<number, PlacePicker> = new Map();
  private places: Record<"site" | "point", Places> | undefined;

  constructor() {
    this.sites = new PlacePicker(settingName("model.fixedAssignments"), HELP, () => this.showPickers());
    this.element = h("div", { class: "picker" }, this.sites.element, this.list);
  }

  get pairs(): Pairs {
    const pairs = [...this.pickers].flatMap(([site, { chosen }]) => chosen.map((point): Pairs[0] => [point, site]));
    return pairs.sort(([a], [b]) => a - b);
  }

  load(pairs: Pairs): void {
    const bySite = group(pairs, ([, site]) => site);
    this.pickers.clear();
    this.sites.choose([...bySite.keys()]);
    for (const [site, own] of bySite) this.pickers.get(site)?.choose(own.map(([point]) => point));
  }

  check(): void {
    this.sites.read();
    for (const picker of this.pickers.values())
      if (picker.read().length === 0) throw new Error(`${picker.label}: there are none. Add some, or remove the site.`);
  }

  /** Returns the names of the sites and points that are gone. */
  setPlaces(places: Record<"site" | "point", Places>): string[] {
    const [before, pairs] = [this.places, this.pairs];
    this.places = places;
    this.pickers.clear();
    const lost = this.sites.follow(places.site);
    if (!before) return lost;
    this.load(
      pairs.flatMap(([oldPoint, oldSite]): Pairs => {
        const [point, site] = [places.point.find(before.point, oldPoint), places.site.find(before.site, oldSite)];
        if (point === undefined) lost.push(before.point.name(oldPoint));
        return point === undefined || site === undefined ? [] : [[point, site]];
      }),
    );
    return lost;
  }

  private showPickers(): void {
    const { places } = this;
    if (!places) return;
    const create = (site: number): PlacePicker => {
      const picker = new PlacePicker(`Points fixed to ${places.site.name(site)}`);
      picker.follow(places.point);
      return picker;
    };
    this.pickers = new Map(this.sites.chosen.map((site) => [site, this.pickers.get(site) ?? create(site)]));
    fill(this.list, ...[...this.pickers.values()].map(({ element }) => element));
  }
}
