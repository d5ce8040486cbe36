export { type App, type AppOptions, createApp } from "./api/app.js";
export * from "./client/index.js";
export { InputError } from "./shared/errors.js";
export { type SolveOptions, type SolveRequest, solve } from "./solver/pool/solve.js";
export { type RunWorkerOptions, type RunWorkerResult, runWorker } from "./worker/run.js";
