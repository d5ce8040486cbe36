import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { InputError } from "../errors.js";
import { describeOwnerLimit, limitsOf } from "../owner-limits.js";
import type { Reading } from "../schema/data.js";
import type { Dataset } from "../schema/dataset.js";
import type { DataSummary, PackedData } from "../validate/index.js";
import type { Backend, Reply } from "./backend.js";
import { compress, isReference } from "./blobs/index.js";
import { StoreUnavailableError } from "./errors.js";
import { datasetIdOf, isDatasetId } from "./ids.js";
import { isoTime } from "./views.js";

/** Smaller data is stored in Redis as it is. */
const LARGE_BYTES = 16_384;
const GZIP_MAGIC = 0x1f;

export interface Info {
  /** It is kept as JSON text, because Lua would lose digits of its numbers. */
  summary: string;
  bytes: number;
  createdAt: number;
}

export interface StorableData {
  id: string;
  info: Omit<Info, "createdAt">;
  packed: Buffer;
}

export async function toStorable({ hash, json, summary }: PackedData): Promise<StorableData> {
  const packed = json.length < LARGE_BYTES ? Buffer.from(json) : await compress(json);
  return { id: datasetIdOf(hash), info: { summary: JSON.stringify(summary), bytes: json.length }, packed };
}

/** What Redis is to hold of these datasets. The large ones are put in the blob store, if there is one. */
export async function placeDatasets({ blobs }: Backend, datasets: Partial<StorableData>[]): Promise<Buffer[]> {
  await blobs.check();
  const values = datasets.map(({ packed }) => packed ?? Buffer.alloc(0));
  const large = blobs.isUsed ? values.filter((value) => value[0] === GZIP_MAGIC) : [];
  const references = await blobs.put(large);
  return values.map((value) => (large.includes(value) ? Buffer.from(references[large.indexOf(value)]) : value));
}

/** Throws if a script has refused to store datasets. */
export function checkStored({ settings }: Backend, owner: string, { refused }: Reply): void {
  if (refused === "expired")
    throw new StoreUnavailableError("Storing the request took too long, and it was not accepted.");
  if (refused !== "storage") return;
  const limit = describeOwnerLimit("storedBytes", limitsOf(settings.ownerLimits, owner).storedBytes);
  throw new InputError(`Your data would fill all your storage: ${limit}. Delete datasets or work first.`, [], 413);
}

export function toDataset(id: string, { summary, bytes, createdAt }: Info): Dataset {
  const { pointCount, siteCount, reading }: DataSummary = JSON.parse(summary);
  return { id, pointCount, siteCount, bytes, createdAt: isoTime(createdAt), ...(reading && { reading }) };
}

export async function putDataset(backend: Backend, owner: string, data: PackedData): Promise<Dataset> {
  const { id, info, packed } = await toStorable(data);
  const retention = Math.ceil(backend.settings.retentionSeconds * 1000);
  const values = await placeDatasets(backend, [{ packed }]);
  const reply = await backend.run<{ info: Info }>("put-dataset", { owner, id, info, retention }, values);
  checkStored(backend, owner, reply);
  return toDataset(id, reply.info);
}

export async function readDataset(
  backend: Backend,
  owner: string,
  id: string,
): Promise<{ dataset: Dataset; summary: DataSummary } | null> {
  if (!isDatasetId(id)) return null;
  const { info } = await backend.run<{ info?: Info }>("read-dataset", { owner, id });
  return info ? { dataset: toDataset(id, info), summary: JSON.parse(info.summary) } : null;
}

/** It also reads that of a dataset that its owner has deleted and a job still uses. */
export async function loadReading(backend: Backend, owner: string, id: string): Promise<Reading | undefined> {
  const cached = backend.readings.get(id);
  if (cached) return cached.reading;
  const json = await backend.connection.use((client) => client.hget(backend.key("dataset", id, owner), "summary"));
  if (json === null) return undefined;
  const { reading }: DataSummary = JSON.parse(json);
  backend.readings.set(id, { reading }, { size: json.length });
  return reading;
}

export async function deleteDataset(backend: Backend, owner: string, id: string): Promise<boolean> {
  return isDatasetId(id) && !(await backend.run("delete-dataset", { owner, id })).refused;
}

/** It also reads a dataset that its owner has deleted and a job still uses. */
export async function loadJson(backend: Backend, owner: string, id: string): Promise<Buffer | null> {
  const key = backend.key("dataset", id, owner);
  const packed = await backend.connection.use((client) => client.hgetBuffer(key, "packed"));
  if (packed?.[0] === GZIP_MAGIC) return promisify(gunzip)(packed);
  const start = packed?.toString("latin1", 0, 100);
  return start && isReference(start) ? backend.blobs.get(start) : packed;
}

/** As `loadJson`, for the first of these datasets and as many of the next as are small. `null` if the first is gone. */
export async function loadLeadingJson(backend: Backend, owner: string, ids: string[]): Promise<Buffer[] | null> {
  const { texts } = await backend.run<{ texts?: string[] }>("read-small-data", { owner, ids });
  if (texts) return texts.map((text) => Buffer.from(text));
  const large = await loadJson(backend, owner, ids[0]);
  return large && [large];
}
