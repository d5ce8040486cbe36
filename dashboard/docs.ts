/** The API reference. Swagger UI is loaded by the page, from this package. */
declare function SwaggerUIBundle(options: object): void;

// With no `validatorUrl: null`, Swagger UI would show the document's address to an outside service.
SwaggerUIBundle({ url: "openapi.json", dom_id: "#reference", deepLinking: true, validatorUrl: null });
