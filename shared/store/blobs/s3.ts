/** Blobs in S3, or in a server that speaks its protocol. The SDK is slow to load, so this file is loaded on demand. */
import { DeleteObjectCommand, GetObjectCommand, NoSuchKey, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import type { BlobMedium, BlobSettings, Bucket } from "./address.js";

// The SDK warns that its later versions need Node 22. package.json keeps to one that does not, and the log stays JSON.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

export class S3 implements BlobMedium {
  private readonly client: S3Client;

  constructor(
    private readonly place: Bucket,
    { endpoint, region = "us-east-1", credentials }: BlobSettings["aws"] = {},
  ) {
    this.client = new S3Client({
      endpoint,
      region,
      credentials,
      followRegionRedirects: true,
      // Other servers seldom have a host name for each bucket, or the newer checksums. A blob has gzip's.
      forcePathStyle: endpoint !== undefined,
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
      requestHandler: { connectionTimeout: 3_000 },
    });
  }

  async create(): Promise<void> {}

  async put(name: string, bytes: Buffer, abortSignal: AbortSignal): Promise<void> {
    await this.client.send(new PutObjectCommand({ ...this.objectOf(name), Body: bytes }), { abortSignal });
  }

  async get(name: string, abortSignal: AbortSignal): Promise<Buffer | null> {
    try {
      const { Body } = await this.client.send(new GetObjectCommand(this.objectOf(name)), { abortSignal });
      const { buffer, byteOffset, byteLength } = (await Body?.transformToByteArray()) ?? new Uint8Array();
      return Buffer.from(buffer, byteOffset, byteLength);
    } catch (error) {
      if (error instanceof NoSuchKey) return null;
      throw error;
    }
  }

  async remove(name: string, abortSignal: AbortSignal): Promise<void> {
    await this.client.send(new DeleteObjectCommand(this.objectOf(name)), { abortSignal });
  }

  close(): void {
    this.client.destroy();
  }

  private objectOf(name: string): { Bucket: string; Key: string } {
    return { Bucket: this.place.bucket, Key: this.place.prefix + name };
  }
}
