/** The API reference. Swagger UI is loaded by the page, from this package. */
import { guardAgainstReturn } from "./tab.js";

declare function SwaggerUIBundle(options: object): void;

// Swagger UI holds the key that it was given, and the answers that it got.
guardAgainstReturn();
// With no `validatorUrl: null`, Swagger UI would show the document's address to an outside service.
SwaggerUIBundle({ url: "openapi.json", dom_id: "#reference", deepLinking: true, validatorUrl: null });
