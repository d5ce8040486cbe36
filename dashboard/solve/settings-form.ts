/** The question and its settings. A list or a range in any number field makes the job a sweep. */
import { range } from "d3";
import { SiteqError } from "../../client/transport.js";
import { counted, formatNumber } from "../../formats/write/numbers.js";
import { GOAL_NAMES, goalName, inFormTerms, settingName } from "../../formats/write/setting-names.js";
import type { Instance } from "../../shared/instance.js";
import type { BatchRequest, Sweep } from "../../shared/schema/batch.js";
import type { Data } from "../../shared/schema/data.js";
import { type Goal, goalSchema, type Model, NETWORK_FIELDS } from "../../shared/schema/model.js";
import type { Solver } from "../../shared/schema/solver.js";
import { sweepAxes, sweepSize } from "../../shared/sweep.js";
import { action, card, field, fill, h, refresh } from "../dom.js";
import { warningNotices } from "../messages.js";
import { settingsOf } from "../settings.js";
import { type Facts, factsOf, NO_FACTS } from "./facts.js";
import { AMOUNT_FIELDS, amountOf, combinations, spreadAmounts } from "./named-amounts.js";
import { NetworkSection } from "./network-section.js";
import { NumberField } from "./number-field.js";
import { PlacePicker } from "./place-picker.js";
import { Places } from "./places.js";
import {
  described,
  type FieldKey,
  NUMBER_RULES,
  type NumberKey,
  QUESTIONS,
  type Situation,
  suggestedCenters,
} from "./questions.js";
import { SolverOptions } from "./solver-options.js";
import { changesIn, type Stated, statedIn } from "./stated.js";
import type { Values } from "./values.js";

const SWEEP_HINT = "To sweep a setting, give a list (10, 20, 40) or a range (2..8, or 5..50:5 in steps of 5).";
const EXISTING_HELP = "They stay open. You can also click them on the map.";
const REUSE_TEXT = "Start each job from what the ended jobs found";
const PRICES: NumberKey[] = ["model.rate", "model.minCharge", "model.moveCost", "model.budget"];
const LABEL_LETTERS = 500;

export interface Loaded extends Pick<BatchRequest, "model" | "solver" | "label" | "reuse"> {
  /** The values of swept number fields. */
  swept?: Map<string, (number | null)[]>;
}

/** The form as the user left it, mistakes included. */
export interface FormState {
  goal: Goal;
  texts: Partial<Record<FieldKey, string>>;
  existing: number[];
  network?: Model;
  stated?: Stated;
  solver: Solver;
  label: string;
  labelStem: string | null;
  reuse: boolean;
}

export class SettingsForm {
  readonly question: HTMLElement;
  readonly element: HTMLElement;
  readonly existing: PlacePicker;
  /** What the files stated when they were last read. */
  stated: Stated | undefined;
  /** Set while the settings are for many problems. Set it before `setData`. */
  problemCount: number | undefined;
  private readonly network: NetworkSection;
  private readonly contiguous: HTMLInputElement = h("input", { type: "checkbox" });
  /** It shows only for data with neighbours. */
  private readonly districts: HTMLElement = h(
    "div",
    { class: "field switch", hidden: true },
    h("label", { class: "check" }, this.contiguous, settingName("model.contiguous")),
    h("small", {}, described("contiguous").help),
  );
  /** Each further demand adds its own. */
  private fields: NumberField[] = Object.keys(NUMBER_RULES).map((key) => new NumberField(key as NumberKey));
  private readonly main: HTMLElement = h("div", { class: "fields roomy" });
  private readonly others: HTMLElement = h("div", { class: "fields roomy" });
  private readonly more: HTMLDetailsElement = h("details", {}, h("summary", {}, "More limits"), this.others);
  private readonly solverDetails: HTMLDetailsElement = h("details", {}, h("summary", {}, "Solver"));
  private readonly solver: SolverOptions = new SolverOptions();
  private readonly label: HTMLInputElement = h("input", { maxlength: LABEL_LETTERS });
  private readonly reuse: HTMLInputElement = h("input", { type: "checkbox" });
  /** It is shown only while the form holds a sweep. */
  private readonly reuseLabel: HTMLElement = h("label", { class: "check" }, this.reuse, REUSE_TEXT);
  private readonly sweepHint: HTMLElement = h("span", { class: "muted" }, SWEEP_HINT);
  private readonly submit: HTMLButtonElement;
  private readonly warnings: HTMLElement = h("div", { class: "notices", "aria-live": "polite" });
  private readonly errors: HTMLElement = h("div", { class: "notices" });
  /** For each question, what puts back the values that were set aside on leaving it. */
  private readonly setAside: Map<Goal, (() => void)[]> = new Map();
  private goal: Goal = "cost";
  private facts: Facts = NO_FACTS;
  /** The sites that the data itself requires. */
  private required: number[] = [];
  /** Until the user types a label, it is this and the question. */
  private labelStem: string | null = "";

  /** `start` reads the form once the data is ready, as the sites' numbers depend on the data. */
  constructor(
    start: (read: () => BatchRequest) => Promise<void>,
    onExisting: (sites: number[]) => void,
    onChange: () => void,
  ) {
    this.existing = new PlacePicker("Existing sites", EXISTING_HELP, () => {
      onExisting(this.existing.chosen);
      this.clearErrors();
      this.update();
      onChange();
    });
    this.network = new NetworkSection(() => {
      this.clearErrors();
      onChange();
    });
    this.submit = action("Solve", this.errors, () => start(() => this.read()).catch(rethrowByName), {
      class: "primary",
      type: "submit",
    });
    this.question = h("div", { class: "questions", role: "radiogroup", "aria-label": "Question" });
    fill(this.question, ...goalSchema.options.map((goal) => this.option(goal)));
    const numbers = this.fields.filter(({ key }) => key.startsWith("solver.")).map(({ element }) => element);
    this.solverDetails.append(h("div", { class: "fields roomy" }, ...numbers, ...this.solver.elements));
    const pair = h("div", { class: "picker-and-label" }, this.existing.element, field("Label", this.label));
    const last = h("div", { class: "actions" }, this.submit, this.reuseLabel, this.sweepHint);
    this.element = h(
      "form",
      { novalidate: true },
      card(
        "Limits",
        this.main,
        this.districts,
        pair,
        this.more,
        this.network.element,
        this.solverDetails,
        this.warnings,
        this.errors,
        last,
      ),
    );
    this.element.addEventListener("submit", (event) => event.preventDefault());
    this.label.addEventListener("input", () => {
      this.labelStem = null;
    });
    for (const type of ["input", "change"]) this.element.addEventListener(type, () => this.update());
    this.element.addEventListener("input", () => this.clearErrors());
    for (const part of [this.element, this.question])
      for (const type of ["input", "change", "click"]) part.addEventListener(type, onChange);
    this.addAmounts([]);
    this.arrange();
  }

  get state(): FormState {
    const { goal, labelStem, solver } = this;
    return {
      goal,
      texts: Object.fromEntries(this.fields.map(({ key, chosenText }) => [key, chosenText])),
      existing: this.existing.chosen,
      network: { ...this.network.model, ...this.districtModel },
      stated: this.stated,
      solver: solver.read(solver.start.chosen),
      label: this.label.value,
      labelStem,
      reuse: this.reuse.checked,
    };
  }

  /** Call `setData` first. */
  restore({ goal, texts, existing, network, stated, solver, label, labelStem, reuse }: FormState): void {
    this.load({ model: { ...network, goal, requiredSites: existing }, solver, reuse });
    this.stated = stated;
    this.addAmounts(Object.keys(texts));
    for (const own of this.fields) own.chosenText = texts[own.key];
    this.solverDetails.open ||= Object.keys(texts).some((key) => key.startsWith("solver.") && texts[key as NumberKey]);
    this.label.value = label;
    this.labelStem = labelStem;
    this.arrange();
  }

  private get districtModel(): Model {
    return this.contiguous.checked && !this.districts.hidden ? { contiguous: true } : {};
  }

  /** The text of Max centers, which follows the existing sites until the user types in it. */
  get maxCenters(): string {
    return this.field("model.maxCenters").text;
  }

  showWarnings(messages: string[]): void {
    refresh(this.warnings, ...warningNotices(messages));
  }

  /** An error is about the form as it was, so any change ends it. */
  clearErrors(): void {
    fill(this.errors);
  }

  suggestLabel(fileName: string): void {
    if (this.labelStem !== null) this.labelStem = fileName.replace(/(?<=.)\.\w+$/, "").slice(0, LABEL_LETTERS - 30);
    this.update();
  }

  /** `ofFiles` has the settings and rules that the files state. */
  setData(instance: Instance, data: Data, ofFiles?: Model): void {
    this.facts = factsOf(instance, data);
    this.required = range(instance.siteCount).filter((site) => instance.isRequired(site));
    const rows = data.source?.columns?.rows;
    const site = new Places("site", instance, instance.sitesArePoints ? rows : undefined);
    this.fields = this.fields.filter(({ key, text }) => !amountOf(key) || text !== "");
    this.addAmounts(instance.kinds.flatMap((kind) => AMOUNT_FIELDS.map((field) => `model.${field}.${kind}`)));
    const places = { site, point: new Places("point", instance, rows) };
    const stated = statedIn(ofFiles, places);
    const changes = changesIn(this.stated, stated);
    this.stated = stated;
    this.network.setPlaces(places, stated, changes);
    this.districts.hidden = !data.neighbours;
    if (changes.settings.has("model.contiguous"))
      this.contiguous.checked = changes.settings.get("model.contiguous") === true;
    if (changes.settings.size > 0) this.takeStated(changes.settings);
    for (const picker of [this.solver.start, this.existing]) picker.setPlaces(site);
  }

  /** Takes a request as it was sent, without its defaults. Call `setData` first. */
  load({ model, solver, label, swept, reuse }: Loaded): void {
    const settings = spreadAmounts(settingsOf({ model, solver }));
    this.addAmounts([...settings.keys(), ...(swept?.keys() ?? [])]);
    for (const own of this.fields)
      own.choose(swept?.get(own.key) ?? (settings.has(own.key) ? [settings.get(own.key) as number] : []));
    this.goal = model?.goal ?? "cost";
    this.setAside.clear();
    this.solver.load(solver);
    this.network.load(model);
    this.contiguous.checked = model?.contiguous ?? false;
    this.reuse.checked = reuse ?? false;
    this.existing.choose(model?.requiredSites ?? []);
    if (label) {
      const ending = [false, true].map((isPriced) => this.labelEnding(isPriced)).find((own) => label.endsWith(own));
      this.labelStem = ending ? label.slice(0, -ending.length) : null;
      this.label.value = label;
    }
    const isSet = ([key, value]: [string, unknown]): boolean => key.startsWith("solver.") && value !== "auto";
    this.solverDetails.open = [...settings, ...(swept ?? [])].some(isSet);
    this.arrange();
  }

  /** Files with settings state a whole problem, so the form adds no suggestion of its own to them. */
  private takeStated(changes: Map<string, unknown>): void {
    const isWhole = Object.keys(this.stated?.settings ?? {}).length > 0;
    if (changes.has("model.goal")) this.goal = (changes.get("model.goal") ?? "cost") as Goal;
    this.addAmounts([...changes.keys()].filter((key) => changes.get(key) !== undefined));
    for (const own of this.fields) {
      const value = changes.get(own.key);
      if (typeof value === "number") own.choose([value]);
      else if (changes.has(own.key) || !own.chosenText) own.chosenText = isWhole ? "" : undefined;
    }
    this.arrange();
  }

  /** Makes a field for each of these keys that is an amount's and has none. */
  private addAmounts(keys: string[]): void {
    for (const key of keys as FieldKey[]) if (amountOf(key) && !this.field(key)) this.fields.push(new NumberField(key));
    const own = this.fields.filter(({ key }) => isOfNetwork(key));
    fill(this.network.numbers, ...own.map(({ element }) => element));
  }

  private labelEnding(isPriced: boolean): string {
    return `: ${goalName(this.goal, isPriced).toLowerCase()}`;
  }

  private option(goal: Goal): HTMLElement {
    const { text } = QUESTIONS[goal];
    const names = { "aria-label": GOAL_NAMES[goal], "aria-description": text };
    const radio = h("input", { type: "radio", name: "goal", value: goal, ...names });
    radio.addEventListener("change", () => this.ask(goal));
    return h("label", {}, radio, h("strong", {}, GOAL_NAMES[goal]), h("span", { class: "muted" }, text));
  }

  /** What belonged to the old question alone is set aside, or "at most 5 centers" would limit "how many centers?". */
  private ask(goal: Goal): void {
    const shownFor = (own: Goal): FieldKey[] => [...QUESTIONS[own].needs, ...QUESTIONS[own].offers];
    const leaving = this.fields.filter(({ key }) => shownFor(this.goal).includes(key) && !shownFor(goal).includes(key));
    this.setAside.set(
      this.goal,
      leaving.map((own) => own.setAside()),
    );
    for (const putBack of this.setAside.get(goal) ?? []) putBack();
    for (const own of this.fields) own.reopen();
    this.goal = goal;
    this.clearErrors();
    this.arrange();
  }

  private field(key: FieldKey): NumberField {
    return this.fields.find((own) => own.key === key) as NumberField;
  }

  /** The goal coverage refuses a penalty. */
  private inUse(): NumberField[] {
    return this.fields.filter(({ key }) => this.goal !== "coverage" || key !== "model.outlierPenalty");
  }

  /** Puts the question's own fields first. The others are folded away, unless one has a value. */
  private arrange(): void {
    const shown: FieldKey[] = [...QUESTIONS[this.goal].needs, ...QUESTIONS[this.goal].offers];
    const rest = this.inUse().filter(
      ({ key }) => key.startsWith("model.") && !isOfNetwork(key) && !shown.includes(key),
    );
    for (const radio of this.question.querySelectorAll("input")) radio.checked = radio.value === this.goal;
    fill(this.main, ...shown.map((key) => this.field(key).element));
    fill(this.others, ...rest.map(({ element }) => element));
    this.update();
    this.more.open = rest.some(({ text }) => text !== "");
    this.network.element.open ||=
      Object.keys(this.network.model).length > 0 || this.fields.some(({ key, text }) => isOfNetwork(key) && text);
  }

  private situation(): Situation {
    const existing = new Set([...this.required, ...this.existing.chosen]).size;
    const isFilled = (key: NumberKey): boolean => this.field(key).text !== "";
    return {
      ...this.facts,
      existing,
      centers: Number(this.field("model.maxCenters").text) || suggestedCenters(this.facts.siteCount, existing),
      expectsOutliers: this.goal === "coverage" || isFilled("model.outlierPenalty") || isFilled("model.minCoverage"),
      isPriced: this.facts.hasPrices || PRICES.some(isFilled),
    };
  }

  private update(): void {
    const needs: FieldKey[] = QUESTIONS[this.goal].needs;
    // The other fields' suggestions follow from Max centers, which may itself be a suggestion.
    this.field("model.maxCenters").update(this.situation(), needs.includes("model.maxCenters"));
    const situation = this.situation();
    for (const own of this.fields) own.update(situation, needs.includes(own.key));
    this.solver.update(this.goal);
    if (this.labelStem) this.label.value = this.labelStem + this.labelEnding(situation.isPriced);
    const { problemCount } = this;
    let text = problemCount === undefined ? "Solve" : `Solve ${counted(problemCount, "problem")}`;
    this.sweepHint.hidden = problemCount !== undefined;
    try {
      const { sweep } = this.readNumbers();
      this.reuseLabel.hidden = !sweep || problemCount !== undefined;
      if (sweep && problemCount === undefined) text = `Sweep ${formatNumber(Number(sweepSize(sweepAxes(sweep))))} jobs`;
    } catch {
      // The field says what is wrong.
    }
    if (this.submit.textContent !== text) this.submit.textContent = text;
  }

  private readNumbers(): Pick<BatchRequest, "model" | "solver" | "sweep"> {
    const groups: Record<string, Record<string, unknown>> = { model: {}, solver: {} };
    const sweep: Sweep = {};
    const set = (key: string, values: Sweep[string] | null): void => {
      const [group, name] = key.split(".");
      if (Array.isArray(values) && values.length === 1) groups[group][name] = values[0];
      else if (values) sweep[key] = values;
    };
    for (const own of this.inUse()) if (!amountOf(own.key)) set(own.key, own.read());
    for (const field of AMOUNT_FIELDS) {
      const amounts = this.fields.flatMap((own): [string, Values][] => {
        const [ownField, kind = ""] = amountOf(own.key) ?? [];
        const values = ownField === field && own.read();
        return values ? [[kind, values]] : [];
      });
      if (amounts.length > 0) set(`model.${field}`, combinations(amounts, settingName(`model.${field}`)));
    }
    return { ...groups, ...(Object.keys(sweep).length > 0 && { sweep }) };
  }

  private read(): BatchRequest {
    const { model, solver, ...rest } = this.readNumbers();
    const requiredSites = this.existing.read();
    return {
      ...rest,
      ...(rest.sweep && this.reuse.checked && { reuse: true }),
      model: {
        ...model,
        ...this.network.read(),
        ...this.districtModel,
        ...(this.goal !== "cost" && { goal: this.goal }),
        ...(requiredSites.length > 0 && { requiredSites }),
      },
      solver: { ...solver, ...this.solver.read() },
      label: this.label.value || null,
    };
  }
}

function isOfNetwork(key: FieldKey): boolean {
  return key.split(".")[1] in NETWORK_FIELDS;
}

function rethrowByName(error: unknown): never {
  throw error instanceof SiteqError ? new Error(inFormTerms(error.message)) : error;
}
