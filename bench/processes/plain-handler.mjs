// What most people would write to store two objects. The benchmark bundles it with esbuild, minified.

import { PutObjectCommand, S3Client } from '@aws-sdk/client-s3';

const client = new S3Client();

export async function handler({ rawQueryString }, { awsRequestId }) {
  if (rawQueryString !== 'store=true') return { statusCode: 200 };
  for (const name of ['log', 'answer']) {
    const object = { Bucket: process.env.BUCKET_NAME, Key: `runs/${awsRequestId}/${name}.json` };
    await client.send(new PutObjectCommand({ ...object, Body: '{}', ContentType: 'application/json' }));
  }
  return { statusCode: 200 };
}
