import express, { type Response, type Router } from "express";
import { builtPath } from "../shared/package.js";

/** The pages may load only what this service serves. `data:` is allowed for Swagger UI's icons. */
const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
};

/** The dashboard, the API reference and their assets. They hold no user data, so they need no key. */
export function pagesRouter(): Router {
  const setHeaders = (response: Response): Response => response.set(HEADERS);
  return express
    .Router({ strict: true })
    .get("/docs/", (_, response) => response.redirect("../docs"))
    .use(express.static(builtPath("public"), { extensions: ["html"], setHeaders }));
}
