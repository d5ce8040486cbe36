import { card, field, h, notice } from "../dom.js";
import { apiKey, setApiKey } from "../tab.js";

export function keyForm(onSaved: () => void): HTMLElement {
  const input = h("input", { type: "password", required: true, autocomplete: "current-password", pattern: "[ -~]+" });
  const form = h(
    "form",
    { class: "narrow" },
    card(
      "This service needs an API key",
      h("p", { class: "muted" }, "It is kept until you close this tab."),
      apiKey() !== undefined && notice("error", "That key was not accepted."),
      field("API key", input),
      h("button", { class: "primary" }, "Continue"),
    ),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    setApiKey(input.value.trim());
    onSaved();
  });
  return form;
}
