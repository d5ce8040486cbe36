/**
 * The projections that are converted, in the terms of proj4. That library reads a .prj file itself, but passes over
 * what it does not know, which can move a place by thousands of kilometres. `bench/projections/` checks this table.
 */

/** Angles are in degrees and lengths in metres. */
export type Parameters = Partial<Record<keyof typeof PARAMETERS, number>>;

/** Each parameter's names in the texts of Esri, GDAL and EPSG. */
export const PARAMETERS = {
  x_0: /^(?:falseeasting|eastingat(?:falseorigin|projectioncentre))$/,
  y_0: /^(?:falsenorthing|northingat(?:falseorigin|projectioncentre))$/,
  h_0: /^(?:height|projectionplaneoriginheight)$/,
  lon_0: /^(?:centralmeridian|longitudeof(?:(?:natural|false)?origin|center|projectioncentre))$/,
  lat_0: /^latitudeof(?:(?:natural|false)?origin|center|projectioncentre)$/,
  lat_1: /^(?:standardparallel1|latitudeof(?:1st)?standardparallel)$/,
  lat_2: /^(?:standardparallel2|latitudeof2ndstandardparallel)$/,
  alpha: /^(?:azimuth|azimuth(?:ofinitialline|atprojectioncentre)|colatitudeofconeaxis)$/,
  gamma: /^(?:rectifiedgridangle|anglefromrectifiedtoskewgrid|xyplanerotation)$/,
  pseudoParallel: /^(?:pseudostandardparallel1|latitudeofpseudostandardparallel)$/,
  k_0: /^scalefactor(?:atnaturalorigin|oninitialline|atprojectioncentre|onpseudostandardparallel)?$/,
  sphereType: /^auxiliaryspheretype$/,
  xScale: /^xscale$/,
  yScale: /^yscale$/,
};
export const LENGTHS = ["x_0", "y_0", "h_0"];
export const ANGLES = ["lon_0", "lat_0", "lat_1", "lat_2", "alpha", "gamma", "pseudoParallel"];

/** The options of proj4. `true` is one with no value. */
export type Definition = Record<string, string | number | true | undefined>;

interface Projection {
  names: RegExp;
  /** What it takes besides a false origin and a central meridian. Any other parameter makes it unknown. */
  takes: (keyof Parameters)[];
  /** `undefined` for values that are not known to work. */
  define(parameters: Parameters): Definition | undefined;
}

const plain =
  (proj: string): Projection["define"] =>
  (parameters): Definition | undefined => ({ proj, ...parameters });

/** Its one standard parallel is the latitude of true scale. */
const cylindrical =
  (proj: string): Projection["define"] =>
  ({ lat_1, lat_0, ...others }): Definition | undefined =>
    lat_0 ? undefined : { proj, lat_ts: lat_1, ...others };

const obliqueMercator =
  (more: Definition): Projection["define"] =>
  ({ lon_0, alpha, gamma = alpha, ...others }): Definition | undefined => {
    if (alpha !== 90 || gamma !== 90) return { proj: "omerc", lonc: lon_0, alpha, gamma, ...others, ...more };
    return more.no_uoff ? undefined : { proj: "somerc", lon_0, ...others };
  };

const PROJECTIONS: Projection[] = [
  {
    names: /^(?:transversemercator(?:complex)?|gausskruger)$/,
    takes: ["lat_0", "k_0"],
    // Esri turns the axes to the west and the south by a negative scale.
    define: ({ k_0 = 1, ...others }) =>
      k_0 < 0 ? southward({ k_0: -k_0, ...others }) : { proj: "tmerc", k_0, ...others },
  },
  { names: /^transversemercatorsouthorient(?:at)?ed$/, takes: ["lat_0", "k_0"], define: southward },
  {
    names: /^lambert(?:conformalconic|conicconformal)(?:[12]sp)?$/,
    takes: ["lat_0", "lat_1", "lat_2", "k_0"],
    define: ({ lat_0, lat_1 = lat_0, lat_2 = lat_1, ...others }) => ({ proj: "lcc", lat_0, lat_1, lat_2, ...others }),
  },
  { names: /^albers(?:(?:conic)?equalarea)?$/, takes: ["lat_0", "lat_1", "lat_2"], define: plain("aea") },
  { names: /^equidistantconic$/, takes: ["lat_0", "lat_1", "lat_2"], define: plain("eqdc") },
  { names: /^lambertazimuthalequalarea$/, takes: ["lat_0"], define: plain("laea") },
  { names: /^(?:modified)?azimuthalequidistant$/, takes: ["lat_0"], define: plain("aeqd") },
  { names: /^mercator(?:[12]sp|variant[ab])?$/, takes: ["lat_0", "lat_1", "k_0"], define: cylindrical("merc") },
  {
    names: /^(?:mercatorauxiliarysphere|popularvisualisationpseudomercator)$/,
    takes: ["lat_0", "lat_1", "k_0", "sphereType"],
    define: ({ sphereType, lat_0, lat_1, ...others }) =>
      sphereType || lat_0 || lat_1 ? undefined : { proj: "merc", sphere: true, ...others },
  },
  { names: /^(?:lambert)?cylindricalequalarea$/, takes: ["lat_1"], define: cylindrical("cea") },
  { names: /^(?:double|oblique)stereographic$/, takes: ["lat_0", "k_0"], define: plain("sterea") },
  { names: /^stereographic$/, takes: ["lat_0", "k_0"], define: plain("stere") },
  {
    names: /^(?:polarstereographic(?:variant[ab])?|stereographic(?:north|south)pole)$/,
    takes: ["lat_0", "lat_1", "k_0"],
    define: ({ lat_0 = 0, lat_1 = lat_0, ...others }) => ({
      proj: "stere",
      lat_0: 90 * Math.sign(lat_1),
      lat_ts: Math.abs(lat_1) === 90 ? undefined : lat_1,
      ...others,
    }),
  },
  {
    names: /^(?:hotineobliquemercator(?:azimuthcenter|variantb)|rectifiedskeworthomorphiccenter)$/,
    takes: ["lat_0", "k_0", "alpha", "gamma"],
    define: obliqueMercator({}),
  },
  {
    names: /^(?:hotineobliquemercator(?:azimuthnaturalorigin|varianta)?|rectifiedskeworthomorphicnaturalorigin)$/,
    takes: ["lat_0", "k_0", "alpha", "gamma"],
    define: obliqueMercator({ no_uoff: true }),
  },
  {
    names: /^cassini(?:soldner)?$/,
    takes: ["lat_0", "k_0"],
    define: ({ k_0 = 1, ...others }) => (k_0 === 1 ? { proj: "cass", ...others } : undefined),
  },
  { names: /^(?:american)?polyconic$/, takes: ["lat_0"], define: plain("poly") },
  { names: /^newzealandmapgrid$/, takes: ["lat_0"], define: plain("nzmg") },
  { names: /^(?:igacplanocartesiano|colombiaurban)$/, takes: ["lat_0", "h_0"], define: plain("col_urban") },
  {
    names: /^krovak(?:northorientated)?$/,
    takes: ["lat_0", "k_0", "alpha", "pseudoParallel", "xScale", "yScale", "gamma"],
    // Only the form whose axes point east and north, with the one cone that proj4 has.
    define: ({ alpha = 0, pseudoParallel = 0, xScale = -1, yScale = 1, gamma = 90, x_0, y_0, ...others }) =>
      Math.hypot(alpha - 30.28814, pseudoParallel - 78.5, xScale + 1, yScale - 1, gamma - 90, x_0 ?? 0, y_0 ?? 0) < 1e-5
        ? { proj: "krovak", ...others }
        : undefined,
  },
  { names: /^behrmann$/, takes: ["lat_1"], define: (own) => cylindrical("cea")({ lat_1: 30, ...own }) },
  { names: /^sinusoidal$/, takes: [], define: plain("sinu") },
  { names: /^mollweide$/, takes: [], define: plain("moll") },
  { names: /^equalearth$/, takes: [], define: plain("eqearth") },
];

function southward({ x_0, y_0, ...others }: Parameters): Definition | undefined {
  return x_0 || y_0 ? undefined : { proj: "tmerc", axis: "wsu", ...others };
}

/** `method` is in lower case, with letters and digits only. */
export function defineProjection(method: string, parameters: Parameters): Definition | undefined {
  const projection = PROJECTIONS.find(({ names }) => names.test(method));
  const takes = ["x_0", "y_0", "lon_0", ...(projection?.takes ?? [])];
  return Object.keys(parameters).every((name) => takes.includes(name)) ? projection?.define(parameters) : undefined;
}
