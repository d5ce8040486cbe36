/** Gathers what the report of a comparison needs from the store. */
import type { Plan } from "../../formats/write/plan.js";
import { found, HttpError } from "../problem.js";
import type { Call } from "../route.js";

async function sideOf({ store, owner }: Call, id: string): Promise<{ plan: Plan; data: Buffer }> {
  const solution = await store.getSolution(owner, id);
  if (!solution) throw new HttpError(404, `No job has the id ${JSON.stringify(id)}, so the two cannot be compared.`);
  const { job, result } = solution;
  const { model, solver, datasetId, label } = job;
  const data = found(await store.getJobDataJson(owner, job), "job");
  return { plan: { result, model, solver, datasetId, label, id }, data };
}

export async function comparisonReportFile(call: Call, from: string, to: string): Promise<Buffer> {
  const [a, b] = await Promise.all([sideOf(call, from), sideOf(call, to)]);
  const list = [Buffer.from("["), a.data, Buffer.from(","), b.data, Buffer.from("]")];
  return call.offloader.run({ kind: "comparison", plans: [a.plan, b.plan] }, list);
}
