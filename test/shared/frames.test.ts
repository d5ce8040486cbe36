import { PassThrough, Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readFrames, writeFrame } from "../../shared/frames.js";

test("frames arrive whole and in order, empty ones too, however the pipe cuts them", async () => {
  const pieces = fc.array(
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    { maxLength: 3 },
  );
  await fc.assert(
    fc.asyncProperty(fc.array(pieces), fc.integer({ min: 1, max: 20 }), async (frames, cut) => {
      const pipe = new PassThrough();
      for (const frame of frames) writeFrame(pipe, frame);
      const wire = await buffer(pipe.end());
      const chunks = Array.from({ length: Math.ceil(wire.length / cut) }, (_, at) =>
        wire.subarray(at * cut, (at + 1) * cut),
      );
      const read: Buffer[] = [];
      for await (const frame of readFrames(Readable.from(chunks))) read.push(frame);
      expect(read).toEqual(frames.map((frame) => Buffer.concat(frame)));
    }),
    { seed: 5, numRuns: 200 },
  );
});
