/** The tile server that an operator may give the dashboard's map. */

export interface Tiles {
  /** Holds `{z}`, `{x}` and `{y}`. */
  url: string;
  /** The attribution that the server's terms ask for. */
  credit: string | null;
}

/** The host becomes part of a content security policy, so it may hold nothing that has a meaning there. */
export function isTileUrl(url: string): boolean {
  const hasPlaces = ["{z}", "{x}", "{y}"].every((place) => url.includes(place));
  return hasPlaces && /^https?:\/\/[a-z\d.-]+(?::\d+)?\/\S*$/i.test(url) && URL.canParse(url);
}
