/** Finds the encoding of a shapefile's table: by its .cpg file, by the language byte of its .dbf, or by its bytes. */
import { isUtf8 } from "node:buffer";
import type { Remarks } from "../report.js";
import { encodingExists, NOT_WESTERN } from "../text.js";
import { quote } from "../words.js";

/** The values of the language byte that stand for each code page. */
const LANGUAGE_BYTES: Record<string, number[]> = {
  cp437: [1, 9, 11, 13, 15, 17, 21, 24, 25, 27],
  cp737: [106],
  cp850: [2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55],
  cp852: [31, 34, 35, 64, 100, 135],
  cp857: [107, 136],
  cp860: [36],
  cp861: [103],
  cp863: [28, 108],
  cp865: [8, 23, 102],
  cp866: [38, 101],
  cp874: [80, 124],
  cp932: [19, 123],
  cp936: [77, 122],
  cp949: [78, 121],
  cp950: [79, 120],
  cp1250: [200],
  cp1251: [201],
  cp1252: [3, 88, 89],
  cp1253: [203],
  cp1254: [202],
  cp1255: [125],
  cp1256: [126],
  cp1257: [204],
  macintosh: [4],
  maccyrillic: [150],
  maccenteuro: [151],
  macgreek: [152],
};
const NUMBERED: Record<string, string> = {
  65001: "utf-8",
  10000: "macintosh",
  20866: "koi8-r",
  21866: "koi8-u",
  20932: "euc-jp",
  51932: "euc-jp",
  51949: "euc-kr",
  54936: "gb18030",
};
/** A few words in these can be valid UTF-8 by chance. */
const EAST_ASIAN = /9[345]\d|jis|gb|big|euc|ks/i;
const FIX = "If names look wrong, set --encoding, such as windows-1251 or gbk.";

/** A .cpg file holds a name, or such as `1252`, `ANSI 1251`, `OEM 866` or `88591`. */
function namedBy(cpg: string): string | undefined {
  const name = cpg.replace(/^(?:ANSI|OEM)\s*/i, "");
  const part = /^(?:(?:ISO\W?)?8859\W?|2859(?=\d$)|2860(?=[35]$))(\d\d?)$/i.exec(name)?.[1];
  const iso = part && `iso-8859-${name.startsWith("2860") ? 1 : ""}${part}`;
  const encoding = iso ?? (/^\d+$/.test(name) ? (NUMBERED[name] ?? `cp${name}`) : name);
  return encodingExists(encoding) ? encoding : undefined;
}

/** `text` has the bytes of the table's names and cells of text. */
export function codePageOf(text: Buffer, cpg: string, languageByte: number, { notes, warnings }: Remarks): string {
  const raw = text.toString("latin1");
  if (!/[\x80-\xff]/.test(raw)) return "utf-8";
  const named = namedBy(cpg);
  const declared = named ?? Object.keys(LANGUAGE_BYTES).find((page) => LANGUAGE_BYTES[page].includes(languageByte));
  // Programs convert a table to UTF-8 and leave what it declares.
  if (isUtf8(text) && !EAST_ASIAN.test(declared ?? "")) return "utf-8";
  const encoding = declared ?? "windows-1252";
  if (!named && cpg !== "") {
    warnings.push(`The .cpg file's code page ${quote(cpg)} is unknown, so text was read as ${encoding}. ${FIX}`);
  } else if (/1252|8859-1$/.test(encoding) && NOT_WESTERN.test(raw)) {
    warnings.push(`The shapefile's text was read as ${encoding}, but does not look Western. ${FIX}`);
  } else if (!declared) notes.push(`The shapefile names no code page, and was read as Windows-1252. ${FIX}`);
  return encoding;
}
