/** Keeps the setup that was last worked on in the tab's storage, so that a reload finds it. */
import { keep, kept } from "../tab.js";
import type { Files, Part } from "./choices.js";
import type { Upload } from "./inputs.js";
import type { FormState } from "./settings-form.js";

export interface Draft {
  datasetId?: string;
  form: FormState;
  /** Absent if the files were too large or too many to keep. */
  upload?: Upload;
}

type StoredFile = [part: Part, name: string, type: string, base64: string];

/** A tab's storage holds about 5 million characters, and base64 takes four for three bytes. */
const MOST_BYTES = 3_000_000;
const BYTES_AT_ONCE = 30_000;

const contents = new WeakMap<File, string>();
let written: { key: string; files: File[] } | undefined;

/** A copy can be sent again after the file has changed on disk. It is `undefined` if the file cannot be read. */
export async function copyOf(file: File): Promise<File | undefined> {
  const buffer = await file.arrayBuffer().catch(() => undefined);
  if (!buffer) return undefined;
  const copy = new File([buffer], file.name, { type: file.type });
  if (copy.size > MOST_BYTES) return copy;
  let text = "";
  for (let at = 0; at < copy.size; at += BYTES_AT_ONCE)
    text += String.fromCharCode(...new Uint8Array(buffer.slice(at, at + BYTES_AT_ONCE)));
  contents.set(copy, btoa(text));
  return copy;
}

function saveFiles(key: string, files: Files): void {
  const all = [...files.values()];
  if (
    written?.key === key &&
    written.files.length === all.length &&
    written.files.every((file, at) => file === all[at])
  )
    return;
  written = { key, files: all };
  const stored = [...files].map(([part, file]) => [part, file.name, file.type, contents.get(file)]);
  keep("draftFiles", JSON.stringify(all.every((file) => contents.has(file)) ? stored : []));
}

export function saveDraft(key: string, { upload, ...draft }: Draft): void {
  saveFiles(key, upload && !upload.more?.length ? upload.files : new Map());
  keep("draft", JSON.stringify({ key, ...draft, upload: { choices: upload?.choices, known: upload?.known } }));
}

export function savedDraft(key: string): Draft | undefined {
  const { key: own, upload, ...draft } = JSON.parse(kept("draft") ?? "{}");
  if (own !== key) return undefined;
  const stored: StoredFile[] = JSON.parse(kept("draftFiles") ?? "[]");
  const files = stored.map(([part, name, type, base64]): [Part, File] => {
    const file = new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name, { type });
    contents.set(file, base64);
    return [part, file];
  });
  return { ...draft, upload: files.length > 0 ? { ...upload, files: new Map(files) } : undefined };
}
