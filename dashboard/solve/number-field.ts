/** One number setting, with its unit, its help and values to try. */
import { counted, formatNumber } from "../../formats/write/numbers.js";
import { messageOf } from "../../shared/errors.js";
import { sweepAxes } from "../../shared/sweep.js";
import { button, fill, h, refresh } from "../dom.js";
import { type FieldKey, fieldOf, type NumberRule, OVERRIDDEN, type Situation } from "./questions.js";
import { parseValues, type Values, valuesText } from "./values.js";

export class NumberField {
  readonly element: HTMLElement;
  private readonly input: HTMLInputElement;
  private readonly unit: HTMLElement = h("span", { class: "unit" });
  private readonly help: HTMLElement = h("span");
  private readonly tries: HTMLElement = h("span", { class: "tries" });
  private readonly name: string;
  private readonly rule: NumberRule;
  /** Whether the text is the user's own. Otherwise it follows the suggestions. */
  private isChosen: boolean = false;

  constructor(readonly key: FieldKey) {
    const { name, rule } = fieldOf(key);
    const id = key.replace(/\s/g, encodeURIComponent);
    const names = { id, "aria-label": name, "data-focus": name, "aria-describedby": `${id}.help` };
    this.name = name;
    this.rule = rule;
    this.input = h("input", { ...names, autocomplete: "off", spellcheck: "false" });
    this.input.addEventListener("input", () => {
      this.isChosen = true;
    });
    this.element = h(
      "div",
      { class: "field" },
      h("label", { for: id }, name),
      h("div", { class: "with-unit" }, this.input, this.unit),
      h("small", { id: `${id}.help` }, this.help, " ", this.tries),
    );
  }

  get text(): string {
    return this.input.value.trim();
  }

  /** `undefined` while the field follows the suggestions. */
  get chosenText(): string | undefined {
    return this.isChosen ? this.text : undefined;
  }

  set chosenText(text: string | undefined) {
    this.input.value = text ?? "";
    this.isChosen = text !== undefined;
  }

  /** With no values, the field is empty by choice. */
  choose(values: (number | null)[]): void {
    this.chosenText = valuesText(this.key, values);
  }

  /** Empties the field, and returns a function that puts back what the user had chosen. */
  setAside(): () => void {
    const { text, isChosen } = this;
    this.input.value = "";
    this.isChosen = false;
    return (): void => {
      if (this.text !== "" && this.isChosen) return;
      this.input.value = text;
      this.isChosen = isChosen;
    };
  }

  /** Lets a field that was left empty take a suggestion again. */
  reopen(): void {
    this.isChosen &&= this.text !== "";
  }

  /** `null` if the field is empty. Throws if it cannot be read. */
  read(): Values | null {
    return this.text === "" ? null : parseValues(this.key, this.text, this.rule.isWhole ?? false, this.name);
  }

  /** A field that `isNeeded` holds the first suggestion until the user types in it. */
  update(situation: Situation, isNeeded: boolean): void {
    const { input } = this;
    const rule = situation.ofSites.includes(this.key.replace("model.", "")) ? OVERRIDDEN : this.rule;
    const suggestions = [...new Set(rule.suggest?.(situation))].filter((value) => value > 0 && value < Infinity);
    const suggested = isNeeded ? String(suggestions[0] ?? "") : "";
    if (!this.isChosen && input.value !== suggested) {
      input.value = suggested;
      // What the user is about to type must replace it, and not be added to it.
      if (document.activeElement === input) input.select();
    }
    input.placeholder = rule.absent(situation);
    fill(this.unit, rule.unit?.(situation));
    const [reading, isFault] = this.reading();
    fill(this.help, reading ?? rule.help(situation));
    input.ariaInvalid = isFault ? "true" : null;
    const offered = reading ? [] : suggestions.filter((value) => String(value) !== this.text).sort((a, b) => a - b);
    refresh(this.tries, offered.length > 0 && "Try", ...offered.map((value) => this.offer(value)));
  }

  /** Says how the text is read, unless it is one plain number. */
  private reading(): [text: string | null, isFault: boolean] {
    try {
      const values = this.read();
      const [{ length }] = sweepAxes({ values: values ?? [] });
      return [length > 1 ? `A sweep of ${counted(Number(length), "value")}.` : null, false];
    } catch (error) {
      // Text that is still being typed is not yet wrong.
      return /[.,:]$/.test(this.text) ? [null, false] : [messageOf(error).slice(`${this.name}: `.length), true];
    }
  }

  private offer(value: number): HTMLElement {
    const take = (): void => {
      this.input.value = String(value);
      this.input.focus();
      this.input.dispatchEvent(new Event("input", { bubbles: true }));
    };
    return button(formatNumber(value), take, { "aria-label": `Set ${this.name} to ${value}` });
  }
}
