import { AwsClient } from 'aws4fetch';
import { expect } from 'vitest';

/** Calls CloudWatch Logs. The tests make too few such calls to be worth another SDK client. */
export async function logs({ endpoint, region }, operation, request) {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = process.env;
  const headers = { 'content-type': 'application/x-amz-json-1.1', 'x-amz-target': `Logs_20140328.${operation}` };
  const client = new AwsClient({ accessKeyId, secretAccessKey, service: 'logs', region, retries: 0 });
  const response = await client.fetch(endpoint, { headers, body: JSON.stringify(request) });
  expect(response.status, operation).toBe(200);
  return JSON.parse((await response.text()) || '{}');
}
