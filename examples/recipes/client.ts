/** Follows a job and runs a sweep with the typed client. It reads SITEQ_URL and SITEQ_API_KEY. */
import { SiteqClient } from "siteq";

const client = new SiteqClient({ url: process.env.SITEQ_URL, apiKey: process.env.SITEQ_API_KEY });
const dataset = await client.createDataset({
  points: [
    [0, 0],
    [1, 0],
    [9, 9],
    [9, 8],
    [40, 40],
  ],
});
const model = { maxCenters: 2, openingCost: 1, capacity: 3, outlierPenalty: 5 };

const job = await client.submit({ data: dataset.id, model });
for await (const { type, data } of client.events(job.id)) {
  if (type === "progress") console.log("best so far", data.objective);
  if (type === "done") console.log(data.result?.outcome, "cost", data.result?.objective);
}

const batch = await client.submitBatch({ data: dataset.id, model, sweep: { "model.maxCenters": [1, 2, 3] } });
await client.waitForBatch(batch.id);
for await (const { params, objective } of client.batchResults(batch.id)) {
  console.log("centers", params["model.maxCenters"], "cost", objective);
}
