/** The model's and the solver's settings. A list or a range in any of them makes the job a sweep. */
import { SiteqError } from "../../client/transport.js";
import { formatNumber } from "../../formats/write/numbers.js";
import { thousandsDoubt } from "../../shared/number-list.js";
import type { BatchRequest, PartialJob, Range, Sweep } from "../../shared/schema/batch.js";
import { cutSchema, methodSchema, resolveSolver } from "../../shared/schema/solver.js";
import { sweepAxes, sweepSize } from "../../shared/sweep.js";
import { action, card, field, h, select } from "../dom.js";
import { settingName } from "../format.js";
import { settingsOf } from "../pages/job-details.js";

const MAIN: Record<string, string> = {
  "model.maxCenters": "no limit",
  "model.capacity": "no limit",
  "model.openingCost": "0",
  "model.outlierPenalty": "none",
  "model.maxOutliers": "0",
  "model.maxDistance": "no limit",
  "solver.timeLimit": "60",
};
const MORE: Record<string, string> = { "solver.gap": "0.0001", "solver.nodeLimit": "no limit", "solver.seed": "0" };
const SWEEP_HINT = "To sweep a setting, give a list (10, 20, 40) or a range (2..8, or 5..50:5 in steps of 5).";
const ORDERS = ["y,z,x", "y,x,z", "x,y,z", "x,z,y", "z,y,x", "z,x,y"];
/** No leading zeros, so that 1,000 is not taken for the list 1 and 0. */
const NUMBER = /^(?:(?:0|[1-9]\d*)(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?$/i;

export class SettingsForm {
  readonly element: HTMLElement;
  private readonly inputs: Map<string, HTMLInputElement> = new Map();
  private readonly label: HTMLInputElement = h("input", { maxlength: 500 });
  private readonly method: HTMLSelectElement = select(
    methodSchema.options.map((name) => [name, name]),
    "auto",
    () => {},
  );
  private readonly order: HTMLSelectElement = select(
    ORDERS.map((order) => [order, order.replaceAll(",", " → ")]),
    ORDERS[0],
    () => {},
  );
  private readonly cuts: HTMLInputElement[] = cutSchema.options.map((cut) =>
    h("input", { type: "checkbox", value: cut, checked: cut === "linking" }),
  );
  private readonly certificate: HTMLInputElement = h("input", { type: "checkbox" });
  private readonly submit: HTMLButtonElement;
  /** Has no control, but is kept from a loaded request. */
  private warmStart: unknown;

  constructor(start: (request: BatchRequest) => Promise<void>) {
    const errors = h("div", { class: "notices" });
    this.submit = action("Solve", errors, async () => start(this.read()).catch(rethrowByName), {
      class: "primary",
      type: "submit",
    });
    const cuts = h(
      "fieldset",
      {},
      h("legend", {}, "Cuts"),
      ...this.cuts.map((box) => h("label", { class: "check" }, box, box.value)),
    );
    const more = h(
      "div",
      { class: "fields" },
      ...this.numberFields(MORE),
      field("Method", this.method),
      field("Branching order", this.order),
      cuts,
      h("label", { class: "check" }, this.certificate, "Add a certificate of the bound to the JSON result"),
    );
    this.element = h(
      "form",
      {},
      card(
        "Settings",
        h("div", { class: "fields" }, ...this.numberFields(MAIN), field("Label", this.label)),

        h("details", {}, h("summary", {}, "Solver"), more),
        errors,
        h("div", { class: "actions" }, this.submit, h("span", { class: "muted" }, SWEEP_HINT)),
      ),
    );
    this.element.addEventListener("submit", (event) => event.preventDefault());
    this.element.addEventListener("input", () => this.update());
    // With no limit and no opening cost, every point would be its own center.
    this.load({ model: { maxCenters: 5 } });
  }

  suggestLabel(text: string): void {
    this.label.value = text.slice(0, this.label.maxLength);
  }

  load(request: Pick<PartialJob, "model" | "solver" | "label">): void {
    const settings = settingsOf(request);
    for (const [key, input] of this.inputs) input.value = String(settings.get(key) ?? "");
    const { method, cuts, branchPriority, warmStart, certificate = false } = resolveSolver(request.solver);
    this.method.value = method;
    if (branchPriority) this.order.value = branchPriority.join();
    if (cuts) for (const box of this.cuts) box.checked = cuts.some((cut) => cut === box.value);
    this.warmStart = warmStart;
    this.certificate.checked = certificate;
    if (request.label) this.label.value = request.label;
    this.update();
  }

  private numberFields(placeholders: Record<string, string>): HTMLElement[] {
    return Object.entries(placeholders).map(([key, placeholder]) => {
      const input = h("input", { placeholder, autocomplete: "off", spellcheck: "false" });
      this.inputs.set(key, input);
      return field(settingName(key), input);
    });
  }

  private update(): void {
    const hasPenalty = this.inputs.get("model.outlierPenalty")?.value.trim();
    this.inputs.get("model.maxOutliers")?.setAttribute("placeholder", hasPenalty ? "no limit" : "0");
    this.order.disabled = this.method.value !== "branch";
    for (const box of this.cuts) box.disabled = this.method.value === "auto";
    this.certificate.disabled = this.method.value !== "auto";
    try {
      const { sweep } = this.read();
      this.submit.textContent = sweep ? `Sweep ${formatNumber(Number(sweepSize(sweepAxes(sweep))))} jobs` : "Solve";
    } catch {
      // Half-typed. Submitting it says what is wrong.
    }
  }

  private read(): BatchRequest {
    const method = this.method.value;
    const solver = {
      method,
      warmStart: this.warmStart,
      cuts: method === "auto" ? null : this.cuts.filter(({ checked }) => checked).map(({ value }) => value),
      branchPriority: method === "branch" ? this.order.value.split(",") : null,
      certificate: (method === "auto" && this.certificate.checked) || null,
    };
    const groups: Record<string, Record<string, unknown>> = { model: {}, solver };
    const sweep: Sweep = {};
    for (const [key, { value }] of this.inputs) {
      if (value.trim() === "") continue;
      const values = parseValues(key, value.trim());
      const [group, name] = key.split(".");
      if (Array.isArray(values) && values.length === 1) groups[group][name] = values[0];
      else sweep[key] = values;
    }
    return { ...groups, label: this.label.value || null, ...(Object.keys(sweep).length > 0 && { sweep }) };
  }
}

function parseValues(key: string, text: string): number[] | Range {
  const range = /^(.+?)\.\.([^:]+)(?::(.+))?$/.exec(text);
  const parts = (range ? [range[1], range[2], range[3] ?? "1"] : text.split(",")).map((part) => part.trim());
  const values = parts.map(Number);
  const [from, to, step] = values;
  if (
    !parts.every((part) => NUMBER.test(part)) ||
    !values.every(Number.isFinite) ||
    (range && (step === 0 || to < from))
  ) {
    throw new Error(`${settingName(key)}: "${text}" is not a number such as 1500 or 2.5, a list, or a rising range.`);
  }
  const doubt = thousandsDoubt(text);
  if (doubt) throw new Error(`${settingName(key)}: "${text}" can be read in two ways. ${doubt.advice}`);
  return range ? { from, to, step } : values;
}

/** Calls a refused field what the form calls it. */
function rethrowByName(error: unknown): never {
  if (!(error instanceof SiteqError)) throw error;
  throw new Error(error.message.replace(/\b(?:model|solver)\.\w+/g, settingName));
}
