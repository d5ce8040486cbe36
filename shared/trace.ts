/** W3C Trace Context, which ties siteq's log lines and webhooks to the trace of the caller. */

/** The values of the two headers. */
export interface Trace {
  traceparent: string;
  tracestate?: string;
}

export interface TraceFields extends Partial<Trace> {
  traceId?: string;
}

const PARENT = /^(?!ff)([\da-f]{2})-((?!0{32})[\da-f]{32}-(?!0{16})[\da-f]{16}-[\da-f]{2})(-.*)?$/;
const MEMBER = /^[a-z\d][a-z\d_*/@-]{0,255}=[\x20-\x2b\x2d-\x3c\x3e-\x7e]{1,256}$/;
const MOST_MEMBERS = 32;
/** The standard asks that at least this much is passed on. */
const STATE_CHARACTERS = 512;

/** An invalid list gives "", and a long one loses its last members. */
function parseState(tracestate: string): string {
  const members = tracestate
    .split(",")
    .map((member) => member.trim())
    .filter(Boolean);
  if (members.length > MOST_MEMBERS || !members.every((member) => MEMBER.test(member))) return "";
  while (members.join().length > STATE_CHARACTERS) members.pop();
  return members.join();
}

/** The standard has an invalid header ignored, and a later version read as version 00. */
export function parseTrace(traceparent: string | undefined, tracestate: string = ""): Trace | undefined {
  const [, version, fields, more] = PARENT.exec(traceparent ?? "") ?? [];
  if (!version || (version === "00" && more)) return undefined;
  const state = parseState(tracestate);
  return { traceparent: `00-${fields}`, ...(state && { tracestate: state }) };
}

/** The fields to spread into a line of the log. */
export function traceFields(trace: Trace | null | undefined): TraceFields {
  return trace ? { traceId: trace.traceparent.split("-")[1], ...trace } : {};
}
