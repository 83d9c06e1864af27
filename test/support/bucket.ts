import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
} from '@aws-sdk/client-s3';

/** A bucket, through the real SDK. */
export function openBucket(config, Bucket) {
  const client = new S3Client(config);
  const text = async (Key) => {
    try {
      const { Body } = await client.send(new GetObjectCommand({ Bucket, Key }));
      return Buffer.from(await Body.transformToByteArray()).toString();
    } catch (error) {
      if (error.name !== 'NoSuchKey') throw error;
    }
  };
  const read = (Key) => text(Key).then((json) => json && JSON.parse(json));
  return {
    put: (Key, Body) => client.send(new PutObjectCommand({ Bucket, Key, Body })),
    delete: (Key) => client.send(new DeleteObjectCommand({ Bucket, Key })),
    answer: (runId) => read(`runs/${runId}/answer.json`),
    table: (runId) => text(`runs/${runId}/answer.csv`),
    log: (runId) => read(`runs/${runId}/log.json`),
    metadata: async (Key) => (await client.send(new HeadObjectCommand({ Bucket, Key }))).Metadata,
    async keys() {
      const pages = await Array.fromAsync(paginateListObjectsV2({ client }, { Bucket }));
      return pages.flatMap(({ Contents = [] }) => Contents.map(({ Key }) => Key));
    },
  };
}
