import * as z from "zod";
import { dataSchema } from "../../shared/schema/data.js";
import { datasetSchema } from "../../shared/schema/dataset.js";
import { fileChoicesSchema, siteColumnsSchema } from "../../shared/schema/file.js";
import { pageSchema } from "../../shared/schema/page.js";
import { withBody } from "../body/read.js";
import { found } from "../problem.js";
import { type Route, route } from "../route.js";
import { JSON_HEADERS, send, sendJson, sendRead } from "../streams/send.js";
import { listQuery, withDefaultLimit } from "./common.js";

const { coords, lat, lon, id, sheet, encoding, decimal, header, axes, skipIncomplete, locationKey } =
  fileChoicesSchema.shape;
const placeChoices = { coords, lat, lon, sheet, encoding, decimal, header, axes };
export const binary = z.string().meta({ contentMediaType: "application/octet-stream", format: "binary" });

function prefixed(part: string, choices: z.ZodRawShape): z.ZodRawShape {
  return Object.fromEntries(Object.entries(choices).map(([name, schema]) => [`${part}.${name}`, schema]));
}

export const uploadQuery = z.strictObject({
  name: z.string().max(500).optional().describe("The file's name"),
  ...fileChoicesSchema.shape,
  ...prefixed("sites", { ...placeChoices, id, skipIncomplete, locationKey, ...siteColumnsSchema.shape }),
  ...prefixed("costs", { sheet, encoding, decimal, header }),
  ...prefixed("roads", { sheet, encoding, decimal, header, axes }),
  ...prefixed("locations", placeChoices),
});

/** The parts of a form that go with the file of points. */
export const otherParts = z
  .object({
    sites: binary,
    costs: binary,
    roads: binary.describe("OpenStreetMap as PBF or XML, or a file of lines, along which the distances run"),
    locations: binary.describe("Coordinates for the rows that have only a postcode or a name"),
  })
  .partial();

export const datasetRoutes: Route[] = [
  route({
    method: "post",
    path: "/v1/datasets",
    name: "createDataset",
    summary: "Store a data object, or files of points, sites, costs, roads and locations",
    query: uploadQuery,
    body: {
      "application/json": dataSchema,
      "application/octet-stream": binary,
      "multipart/form-data": z.object({ file: binary.optional(), ...otherParts.shape }),
    },
    responses: { 201: ["Stored. The same content always gets the same id", datasetSchema] },
    handle: (call): Promise<void> =>
      withBody(call, async (chunks) => {
        const { req, res, offloader, store, owner, query } = call;
        const contentType = req.get("content-type") ?? "";
        const { data, ...report } = await offloader.run({ kind: "dataset", contentType, query }, chunks);
        const dataset = await store.putDataset(owner, data);
        res.status(201).location(`${req.baseUrl}/v1/datasets/${dataset.id}`);
        sendJson(call, { ...dataset, ...report }, { mayBeRefused: false });
      }),
  }),
  route({
    method: "get",
    path: "/v1/datasets",
    name: "listDatasets",
    summary: "List the uploaded datasets",
    query: listQuery,
    responses: { 200: ["The latest upload first. Data sent inside a job is not listed", pageSchema(datasetSchema)] },
    async handle(call): Promise<void> {
      const { store, owner, query } = call;
      await sendRead(call, () => store.listDatasets(owner, withDefaultLimit(query)));
    },
  }),
  route({
    method: "get",
    path: "/v1/datasets/{id}",
    name: "getDataset",
    summary: "Get a dataset",
    query: z.strictObject({ include: z.literal("data").optional().describe("Adds the data itself") }),
    responses: { 200: ["The dataset", datasetSchema] },
    async handle(call): Promise<void> {
      const { store, quota, gone, owner, id, query } = call;
      const dataset = found(await store.getDataset(owner, id), "dataset");
      if (!query.include) return sendJson(call, dataset);
      // The stored JSON is spliced in as it is: it may be tens of megabytes.
      const data = found(await quota.read(gone, () => store.getDataJson(owner, id)), "dataset");
      const start = Buffer.from(`${JSON.stringify(dataset).slice(0, -1)},"data":`);
      send(call, [start, data, Buffer.from("}")], { headers: JSON_HEADERS });
    },
  }),
  route({
    method: "delete",
    path: "/v1/datasets/{id}",
    name: "deleteDataset",
    summary: "Delete a dataset. Jobs that use it are not affected",
    responses: { 204: ["Deleted"] },
    async handle({ store, owner, id, res }): Promise<void> {
      found(await store.deleteDataset(owner, id), "dataset");
      res.status(204).end();
    },
  }),
];
