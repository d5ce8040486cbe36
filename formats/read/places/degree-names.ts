/** The rarer names of latitude and longitude: those of other languages, and those run together with other words. */
import { keyOf, withoutUnit } from "../words.js";

/** The words for latitude that also mean width. */
export const SIZE_WORDS = /^(?:breite|breedte|szerokosc|sirka|sirina|szelesseg|ширина|רוחב|عرض)$/;

/** Words for latitude and longitude that count only as a pair, in two names that are otherwise the same. */
const DEGREE_WORDS = [
  ["breite", "lange"],
  ["breite", "laenge"],
  ["breedte", "lengte"],
  ["breddegrad", "lengdegrad"],
  ["breddegrad", "længdegrad"],
  ["breddgrad", "längdgrad"],
  ["platuma", "ilguma"],
  ["širina", "dužina"],
  ["ширина", "дължина"],
  ["北緯", "東経"],
  ["北纬", "东经"],
  ["רוחב", "אורך"],
  ["عرض", "طول"],
  ["leveysaste", "pituusaste"],
  ["szerokość", "długość"],
  ["šířka", "délka"],
  ["szélesség", "hosszúság"],
  ["enlem", "boylam"],
  ["lintang", "bujur"],
  ["vĩ độ", "kinh độ"],
  ["широта", "долгота"],
  ["широта", "довгота"],
  ["πλάτος", "μήκος"],
  ["纬度", "经度"],
  ["緯度", "経度"],
  ["緯度", "經度"],
  ["위도", "경도"],
  ["العرض", "الطول"],
  ["ละติจูด", "ลองจิจูด"],
  ["अक्षांश", "देशांतर"],
  ["breitengrad", "langengrad"],
  ["latitude", "longitude"],
  ["latitud", "longitud"],
  ["ylat", "xlong"],
  ["ylat", "xlon"],
  ["lat", "long"],
  ["lat", "lon"],
  ["lat", "lng"],
].map((words) => words.map(keyOf));

/** Pairs of columns whose names differ only in a word for latitude or longitude, as INTPTLAT and INTPTLONG do. */
export function degreeColumns(names: string[]): [lat: number, lon: number][] {
  const keys = names.map((name) => keyOf(withoutUnit(name)));
  const columns = new Map(keys.map((key, column) => [key, column]));
  return keys.flatMap((key, lat): [number, number][] => {
    const partners = DEGREE_WORDS.filter(([word]) => key.includes(word)).map(([word, other]) => {
      const at = key.lastIndexOf(word);
      return columns.get(key.slice(0, at) + other + key.slice(at + word.length));
    });
    const lon = partners.find((column) => column !== undefined);
    return lon === undefined ? [] : [[lat, lon]];
  });
}
