/** Lengths along streets.shp, from schools.shp to crimes.shp, beside those of SciPy. PEER_PYTHON names its Python. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { readDataFile } from "../../formats/read/index.js";
import { openRoads } from "../../formats/read/roads/index.js";
import { formatCount } from "../../shared/limits.js";
import { builtPath } from "../../shared/package.js";

const LAYERS = ["streets", "crimes", "schools"];
const KM_IN_A_SURVEY_FOOT = 1.2 / 3937;

export async function compareWithScipy(folder: string): Promise<void> {
  const script = [builtPath("..", "bench", "roads", "peer.py"), ...LAYERS.map((name) => join(folder, `${name}.shp`))];
  const peer = spawnSync(process.env.PEER_PYTHON ?? "python3", script, { encoding: "utf8" });
  if (peer.status !== 0) return console.log("There is no peer. Set PEER_PYTHON to a Python that has numpy and scipy.");
  const feet = (JSON.parse(peer.stdout) as number[][]).flat();
  const [streets, crimes, schools] = LAYERS.map((name) => {
    const parts = ["shp", "dbf", "prj"].map((extension) => `${name}.${extension}`);
    return zipSync(Object.fromEntries(parts.map((part) => [part, readFileSync(join(folder, part))])));
  });
  console.log(
    "| The shapefiles read | Pairs | Median difference from SciPy | Greatest |\n| --- | ---: | ---: | ---: |",
  );
  for (const axes of ["x,y", undefined] as const) {
    const places = await readDataFile(crimes, { axes, sites: { bytes: schools, axes } });
    const { costs = [] } = (await openRoads({ bytes: streets, axes })).table(places.data).data;
    const own = costs.flat().map((cost) => (cost ?? Infinity) / (axes ? 1 : KM_IN_A_SURVEY_FOOT));
    const differences = feet.map((length, at) => Math.abs(own[at] / length - 1)).sort((a, b) => a - b);
    const figures = [differences[feet.length >> 1], differences[feet.length - 1]].map((share) =>
      share.toExponential(1),
    );
    console.log(
      `| ${[axes ? "As a plane, in feet" : "As degrees, in km", formatCount(feet.length), ...figures].join(" | ")} |`,
    );
  }
}
