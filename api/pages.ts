import express, { type Router } from "express";
import { builtPath } from "../shared/package.js";

/** The dashboard, the API reference and their assets. They hold no user data, so they need no key. */
export function pagesRouter(): Router {
  return express.Router().use(express.static(builtPath("public"), { extensions: ["html"] }));
}
