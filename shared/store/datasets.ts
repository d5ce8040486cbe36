import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import type { Reading } from "../schema/data.js";
import type { Dataset } from "../schema/dataset.js";
import type { DataSummary, PackedData } from "../validate/index.js";
import type { Backend } from "./backend.js";
import { datasetIdOf, isDatasetId } from "./ids.js";
import { isoTime } from "./views.js";

/** Smaller data is stored as it is. */
const GZIP_FROM_BYTES = 16_384;
const GZIP_MAGIC = 0x1f;

interface Info {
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
  const packed = json.length < GZIP_FROM_BYTES ? Buffer.from(json) : await promisify(gzip)(json, { level: 1 });
  return { id: datasetIdOf(hash), info: { summary: JSON.stringify(summary), bytes: json.length }, packed };
}

function toDataset(id: string, { summary, bytes, createdAt }: Info): Dataset {
  const { pointCount, siteCount, reading }: DataSummary = JSON.parse(summary);
  return { id, pointCount, siteCount, bytes, createdAt: isoTime(createdAt), ...(reading && { reading }) };
}

export async function putDataset(backend: Backend, owner: string, data: PackedData): Promise<Dataset> {
  const { id, info, packed } = await toStorable(data);
  const retention = Math.ceil(backend.settings.retentionSeconds * 1000);
  const reply = await backend.run<{ info: Info }>("put-dataset", { owner, id, info, retention }, [packed]);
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
  return packed?.[0] === GZIP_MAGIC ? promisify(gunzip)(packed) : packed;
}
