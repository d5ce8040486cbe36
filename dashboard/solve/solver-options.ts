/** The solver's settings that are not numbers. */
import type { Goal } from "../../shared/schema/model.js";
import { type Cut, cutSchema, methodSchema, resolveSolver, type Solver } from "../../shared/schema/solver.js";
import { field, h, select } from "../dom.js";
import { PlacePicker } from "./place-picker.js";
import type { NumberKey } from "./questions.js";

/** It names every field, so that one added to the schema cannot be forgotten here. */
type Options = { [Name in keyof Solver as `solver.${Name}` extends NumberKey ? never : Name]-?: Solver[Name] };

const ORDERS = ["y,z,x", "y,x,z", "x,y,z", "x,z,y", "z,y,x", "z,x,y"];

export class SolverOptions {
  readonly elements: HTMLElement[];
  readonly start: PlacePicker = new PlacePicker("Warm start", "Sites that the search tries first. A hint only.");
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

  constructor() {
    const check = (box: HTMLInputElement, text: string): HTMLElement => h("label", { class: "check" }, box, text);
    this.elements = [
      field("Method", this.method, "auto is the fastest. The others are for study."),
      field("Branching order", this.order, "For the method branch."),
      h("fieldset", {}, h("legend", {}, "Cuts"), ...this.cuts.map((box) => check(box, box.value))),
      h("fieldset", {}, check(this.certificate, "Add a certificate of the bound to the JSON result")),
      this.start.element,
    ];
  }

  load(solver: Solver | undefined): void {
    const { method, cuts, branchPriority, warmStart, certificate = false } = resolveSolver(solver);
    this.method.value = method;
    if (branchPriority) this.order.value = branchPriority.join();
    if (cuts) for (const box of this.cuts) box.checked = cuts.some((cut) => cut === box.value);
    this.start.choose(warmStart?.centers ?? []);
    this.certificate.checked = certificate;
  }

  update(goal: Goal): void {
    this.order.disabled = this.method.value !== "branch";
    for (const box of this.cuts) box.disabled = this.method.value === "auto";
    this.certificate.disabled = this.method.value !== "auto" || goal !== "cost";
  }

  read(centers: number[] = this.start.read()): Options {
    const method = methodSchema.parse(this.method.value);
    return {
      method,
      warmStart: centers.length > 0 ? { centers } : null,
      cuts: method === "auto" ? null : this.cuts.filter(({ checked }) => checked).map(({ value }) => value as Cut),
      branchPriority: method === "branch" ? (this.order.value.split(",") as Options["branchPriority"]) : null,
      certificate: (!this.certificate.disabled && this.certificate.checked) || null,
    };
  }
}
