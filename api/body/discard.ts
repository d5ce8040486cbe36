import type { NextFunction, Request, Response } from "express";

/** A client that has sent nothing for this long is taken to be waiting for its answer. */
const QUIET_MS = 2000;

/**
 * Holds a refusal back until the rest of the body has come, and throws that away, if the connection is to close after
 * the answer. To close it on a client that is still sending resets it, and the client sees a broken pipe and no refusal.
 */
export function discardBody(error: unknown, req: Request, res: Response, next: NextFunction): void {
  if (req.complete || req.destroyed || res.shouldKeepAlive || res.headersSent) {
    next(error);
    return;
  }
  const refresh = (): void => void timer.refresh();
  const refuse = (): void => {
    clearTimeout(timer);
    req.off("data", refresh).off("close", refuse);
    next(error);
  };
  const timer = setTimeout(refuse, QUIET_MS);
  req.on("data", refresh).on("close", refuse).resume();
}
