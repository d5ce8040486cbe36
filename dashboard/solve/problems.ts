/** Many problems that were read from files, and how the form's settings become theirs. */
import type { SiteqClient } from "../../client/client.js";
import { Transport } from "../../client/transport.js";
import { namedRemarks } from "../../formats/write/batch-words.js";
import { counted } from "../../formats/write/numbers.js";
import { settingName } from "../../formats/write/setting-names.js";
import { haveSameSites } from "../../shared/same-sites.js";
import type { BatchRequest, PartialJob } from "../../shared/schema/batch.js";
import type { Data } from "../../shared/schema/data.js";
import type { FileReport } from "../../shared/schema/file.js";
import type { Model } from "../../shared/schema/model.js";
import type { ReadBatch } from "../../shared/schema/read-batch.js";
import { notice } from "../dom.js";
import { failureList } from "../messages.js";
import { connection } from "../service.js";
import { settingsOf } from "../settings.js";
import type { Choices } from "./choices.js";

type ReadJob = PartialJob & { data: Data; label: string };

const MOST_WARNINGS = 10;

function refusalOf({ data }: ReadJob): string | undefined {
  return data.source?.reading?.refusal;
}

export class Problems {
  /** Its warnings are those of all the problems. */
  readonly file: FileReport;
  /** Those that could be read. */
  readonly good: ReadJob[];
  /** What all the files state alike. The form takes it over. */
  readonly stated: Model;
  private readonly jobs: ReadJob[];
  private readonly shareSites: boolean;

  static async read(body: FormData, query: Choices): Promise<Problems> {
    return new Problems(
      await new Transport(connection()).json({ method: "POST", path: "/v1/batch-requests", query, body }),
    );
  }

  private constructor({ file, request }: ReadBatch) {
    this.jobs = request.jobs as ReadJob[];
    const good = this.jobs.filter((job) => refusalOf(job) === undefined);
    this.good = good;
    this.shareSites = haveSameSites(good.map(({ data }) => data));
    const isAlike = ([name, value]: [string, unknown]): boolean =>
      this.suitsAll(`model.${name}`, value) &&
      good.every(({ model }) => JSON.stringify(Object(model)[name]) === JSON.stringify(value));
    this.stated = Object.fromEntries(Object.entries(good[0].model ?? {}).filter(isAlike));
    for (const { model } of good) for (const name in this.stated) delete model?.[name as keyof Model];
    const warnings = good.map(({ label, data }): [string, string[]] => [label, data.source?.reading?.warnings ?? []]);
    this.file = { ...file, warnings: namedRemarks(warnings, MOST_WARNINGS, "warning") };
  }

  /** A list names places by their index. */
  private suitsAll(key: string, value: unknown): boolean {
    const namesPlaces =
      key === "solver.warmStart" || (key.startsWith("model.") && Array.isArray(value) && value.length > 0);
    return !namesPlaces || (this.shareSites && key !== "model.fixedAssignments");
  }

  notices(): HTMLElement[] {
    const { jobs, good } = this;
    const bad = jobs.flatMap((job): [string, string][] => {
      const refusal = refusalOf(job);
      return refusal === undefined ? [] : [[job.label, refusal]];
    });
    const own = new Set(good.flatMap((job) => [...settingsOf(job).keys()]));
    const kept = own.size > 0 ? ` Some keep what their files state: ${[...own].map(settingName).join(", ")}.` : "";
    return [
      notice(
        "info",
        `${counted(good.length, "problem")} to solve. The map and the form's figures show “${good[0].label}”.${kept}`,
      ),
      ...failureList(`${counted(bad.length, "problem")} cannot be read, and will be marked as failed.`, bad),
    ];
  }

  /** Returns the address of the batch's page. */
  async submit(client: SiteqClient, { sweep, ...request }: BatchRequest): Promise<string> {
    if (sweep) {
      throw new Error(
        `Many problems cannot be swept. Give one value for ${Object.keys(sweep).map(settingName).join(" and ")}.`,
      );
    }
    const [unsuited] = [...settingsOf(request)].find(([key, value]) => !this.suitsAll(key, value)) ?? [];
    if (unsuited) {
      throw new Error(
        `${settingName(unsuited)} names places, and each problem has its own. Clear it, or give it as a column of the file.`,
      );
    }
    return `#/batches/${(await client.submitMany(this.jobs, request)).id}`;
  }
}
