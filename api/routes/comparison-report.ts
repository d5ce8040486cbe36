/** `GET /v1/jobs/{id}/comparison`. */
import type { Plan } from "../../formats/write/plan.js";
import { fileHeaders } from "../download.js";
import { found, HttpError } from "../problem.js";
import type { Call } from "../route.js";
import { send } from "../streams/send.js";

async function sideOf({ store, owner }: Call, id: string): Promise<{ plan: Plan; data: Buffer } | null> {
  const solution = await store.getSolution(owner, id);
  if (!solution) return null;
  const { job, result } = solution;
  const { model, solver, datasetId, label } = job;
  if (!datasetId) throw new HttpError(409, `The job ${id} is invalid, so it cannot be compared.`);
  const data = found(await store.getJobDataJson(owner, job), "job");
  return { plan: { result, model, solver, datasetId, label, id }, data };
}

export async function sendComparison(call: Call, from: string): Promise<void> {
  const { offloader, id } = call;
  let headers: Record<string, string> | undefined;
  const file = await offloader.export(async () => {
    const b = found(await sideOf(call, id), "job");
    const a = await sideOf(call, from);
    if (!a) throw new HttpError(404, `No job has the id ${JSON.stringify(from)}, so the two cannot be compared.`);
    headers = fileHeaders({ id, label: `${b.plan.label ?? id} compared` }, "html");
    const pieces = [Buffer.from("["), a.data, Buffer.from(","), b.data, Buffer.from("]")];
    return { task: { kind: "comparison", plans: [a.plan, b.plan] }, pieces };
  });
  send(call, file, { headers });
}
