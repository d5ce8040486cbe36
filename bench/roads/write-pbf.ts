/** Writes made-up roads in OpenStreetMap's PBF format, for the benchmark and the tests. */
import { deflateSync } from "node:zlib";
import { PbfWriter } from "pbf";

type Tags = Record<string, string>;

export interface OsmNode {
  id: number;
  lon: number;
  lat: number;
  tags?: Tags;
}

export interface OsmWay {
  nodes: number[];
  tags: Tags;
}

const ELEMENTS_A_BLOCK = 8000;

export function message(write: (pbf: PbfWriter) => void): Buffer {
  const pbf = new PbfWriter();
  write(pbf);
  return Buffer.from(pbf.finish());
}

/** `size` is what the block claims to hold when unpacked. With `null` it is not packed. */
export function block(type: string, content: Buffer, size: number | null = content.length): Buffer {
  const blob = message((pbf) => {
    if (size === null) return pbf.writeBytesField(1, content);
    pbf.writeVarintField(2, size);
    pbf.writeBytesField(3, deflateSync(content, { level: 1 }));
  });
  const header = message((pbf) => {
    pbf.writeStringField(1, type);
    pbf.writeVarintField(3, blob.length);
  });
  const length = Buffer.alloc(4);
  length.writeUInt32BE(header.length);
  return Buffer.concat([length, header, blob]);
}

export function headerBlock(feature = "DenseNodes"): Buffer {
  return block(
    "OSMHeader",
    message((pbf) => pbf.writeStringField(4, feature)),
  );
}

function differences(values: number[]): number[] {
  return values.map((value, at) => value - (at > 0 ? values[at - 1] : 0));
}

function dataBlock(writeGroup: (pbf: PbfWriter, word: (text: string) => number) => void): Buffer {
  const words = [""];
  const word = (text: string): number => (words.includes(text) ? words.indexOf(text) : words.push(text) - 1);
  const group = message((pbf) => writeGroup(pbf, word));
  const table = message((pbf) => {
    for (const text of words) pbf.writeStringField(1, text);
  });
  return message((pbf) => {
    pbf.writeBytesField(1, table);
    pbf.writeBytesField(2, group);
  });
}

function nodeBlock(nodes: OsmNode[]): Buffer {
  return dataBlock((group, word) => {
    const dense = message((pbf) => {
      pbf.writePackedSVarint(1, differences(nodes.map(({ id }) => id)));
      pbf.writePackedSVarint(8, differences(nodes.map(({ lat }) => Math.round(lat * 1e7))));
      pbf.writePackedSVarint(9, differences(nodes.map(({ lon }) => Math.round(lon * 1e7))));
      pbf.writePackedVarint(
        10,
        nodes.flatMap(({ tags = {} }) => [...Object.entries(tags).flat().map(word), 0]),
      );
    });
    group.writeBytesField(2, dense);
  });
}

function wayBlock(ways: OsmWay[], firstId: number): Buffer {
  return dataBlock((group, word) => {
    for (const [at, { nodes, tags }] of ways.entries()) {
      const way = message((pbf) => {
        pbf.writeVarintField(1, firstId + at);
        pbf.writePackedVarint(2, Object.keys(tags).map(word));
        pbf.writePackedVarint(3, Object.values(tags).map(word));
        pbf.writePackedSVarint(8, differences(nodes));
      });
      group.writeBytesField(3, way);
    }
  });
}

export function writePbf(nodes: OsmNode[], ways: OsmWay[], isPacked = true): Buffer {
  const blocks: Buffer[] = [];
  for (let at = 0; at < nodes.length; at += ELEMENTS_A_BLOCK)
    blocks.push(nodeBlock(nodes.slice(at, at + ELEMENTS_A_BLOCK)));
  for (let at = 0; at < ways.length; at += ELEMENTS_A_BLOCK)
    blocks.push(wayBlock(ways.slice(at, at + ELEMENTS_A_BLOCK), at + 1));
  return Buffer.concat([
    headerBlock(),
    ...blocks.map((content) => block("OSMData", content, isPacked ? undefined : null)),
  ]);
}
