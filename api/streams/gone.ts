/** Tells when a request's client has gone. */
import { Socket } from "node:net";
import type { Request, Response } from "express";
import { HttpError } from "../problem.js";

/** Nobody reads this answer. It is made once, because building an error is slow. */
const GONE = new HttpError(408, "The client has gone.");

/** A function's adapter makes up the request. It passes the answer on only when that is whole, and sees no client go. */
export function isInFunction(req: Request): boolean {
  return !(req.socket instanceof Socket);
}

/** A signal that is aborted if the connection closes before the whole response has been sent. */
export function whenGone(req: Request, res: Response): AbortSignal {
  const gone = new AbortController();
  if (isInFunction(req)) return gone.signal;
  const abort = (): void => gone.abort(GONE);
  const { socket } = req;
  if (socket.destroyed) abort();
  // A response that is pipelined behind another emits nothing when the connection closes, so the socket is watched.
  socket.setMaxListeners(0).once("close", abort);
  res.once("finish", () => socket.off("close", abort));
  return gone.signal;
}
