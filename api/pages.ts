import express, { type Response, type Router } from "express";
import { builtPath } from "../shared/package.js";
import type { Tiles } from "../shared/tiles.js";

/** The pages may load only what this service serves, and pictures from the tile server. `data:` is for Swagger UI. */
function headersFor(tiles: Tiles | null): Record<string, string> {
  const images = ["'self'", "data:", ...(tiles ? [new URL(tiles.url).origin] : [])].join(" ");
  return {
    "content-security-policy":
      `default-src 'none'; script-src 'self'; style-src 'self'; img-src ${images}; connect-src 'self'; ` +
      "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
  };
}

/** The dashboard, the API reference and their assets. They hold no user data, so they need no key. */
export function pagesRouter(tiles: Tiles | null): Router {
  const headers = headersFor(tiles);
  const setHeaders = (response: Response): Response => response.set(headers);
  return express
    .Router({ strict: true })
    .get("/docs/", (_, response) => response.redirect("../docs"))
    .get("/assets/tiles.json", (_, response) => setHeaders(response).json(tiles))
    .use(express.static(builtPath("public"), { extensions: ["html"], setHeaders }));
}
