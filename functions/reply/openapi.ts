import { toJsonSchema } from '@valibot/to-json-schema';
import type { GenericSchema } from 'valibot';
import type { Route } from '../contract/constants.ts';
import { CALL_LIMITS, MAX_LISTED_ERRORS } from '../contract/limits.ts';
import { flagSchema, listedSchema, runIdSchema, seededSchema } from '../contract/schemas.ts';
import { VERSION } from '../contract/version.ts';
import { FORMATS, formatSchema } from './formats.ts';

const KEEP_COLUMNS = 'Return your own columns or JSON keys, such as ids and notes, beside each answer';
/** Each setting can be given in the query, or as a key of the JSON. */
const SETTINGS: Record<string, [schema: GenericSchema, description: string]> = {
  store: [flagSchema, 'Save the result and a run log in S3'],
  runId: [runIdSchema, 'Name the run. The first answer that is stored under a runId stays, so a retry is safe.'],
  keepColumns: [flagSchema, KEEP_COLUMNS],
};
const FORMAT = Object.entries(FORMATS)
  .map(([name, { description }]) => `${name}: ${description}`)
  .join('; ');

const text = { type: 'string' };
const count = { type: 'integer', minimum: 0 };

/** Builds the OpenAPI 3.1 document. Its request schemas are generated from the Valibot schemas that check requests. */
export function openApiDocument(): object {
  const paths: Record<string, object> = {};
  for (const [route, operation] of Object.entries(operations())) {
    const [method = '', path = ''] = route.split(' ');
    paths[path] = { ...paths[path], [method.toLowerCase()]: operation };
  }
  const sigv4 = {
    type: 'apiKey',
    in: 'header',
    name: 'Authorization',
    description: 'AWS Signature Version 4 for the service execute-api. A public deployment needs none.',
    'x-amazon-apigateway-authtype': 'awsSigv4',
  };
  return {
    openapi: '3.1.0',
    info: {
      title: 'Erehwon tolls',
      version: VERSION,
      description:
        'The cheapest route across a grid of toll roads. Key names are not case-sensitive, and numbers may be sent as strings.',
      license: { name: 'MIT', identifier: 'MIT' },
    },
    // The address is relative, so that it also works under a custom domain's base path.
    servers: [{ url: '.' }],
    security: [{ sigv4: [] }, {}],
    paths,
    components: { schemas: { ...requestSchemas(), ...replySchemas() }, securitySchemes: { sigv4 } },
  };
}

function operations(): Record<Route, object> {
  const puzzle = Object.entries(seededSchema.entries).map(([name, schema]) => parameter(name, schema, true));
  const format = { ...parameter('format', formatSchema), description: `The reply's format. ${FORMAT}.` };
  const settings = Object.entries(SETTINGS).map(([name, [schema, description]]) => ({
    ...parameter(name, schema),
    description,
  }));
  const problem = (description: string, name = 'Problem'): object =>
    content(description, { 'application/problem+json': ref(name) });
  const responses = {
    200: {
      ...content('The answers, in the format that the query or the Accept header asks for', {
        ...Object.fromEntries(Object.values(FORMATS).map(({ mediaType }) => [mediaType, text])),
        [FORMATS.json.mediaType]: ref('Reply'),
      }),
      headers: {
        'x-run-id': { description: 'The runId, whatever the format', schema: text },
      },
    },
    400: problem('The request is invalid. `detail` says why, and `errors` lists each bad row.'),
    500: problem("An internal error. The function's log has the cause under the runId."),
  };
  const page = (description: string): object => content(description, { 'text/html': text });
  const pageWithError = page('The page, with the error beside the form');
  const lines = { ...text, description: 'One puzzle on each line, as W H seed', examples: ['9 10 86'] };
  const file = {
    ...text,
    contentMediaType: 'application/octet-stream',
    description: 'Text, CSV or JSON, optionally compressed with gzip',
  };
  const keepColumns = { enum: ['true', 'false'], description: KEEP_COLUMNS };
  const formFields = { puzzles: lines, file, as: { enum: ['csv'] }, keepColumns };
  const body =
    'One puzzle or many. The body may also be text, CSV, a form or a multipart file, and may be compressed with gzip: ' +
    'the format is detected from the content, and only a multipart form needs its Content-Type. ' +
    `One request may list ${CALL_LIMITS.listedTolls} tolls in all. If the body and the query both give a setting, they must agree.`;
  return {
    'GET /': {
      operationId: 'showPage',
      summary: 'The web page. With a puzzle in the query, it shows the answer and draws the route.',
      // W, H and seed form one optional object, because the page takes either all three or none.
      parameters: [{ name: 'puzzle', in: 'query', style: 'form', explode: true, schema: generated(seededSchema) }],
      responses: { 200: page('The page'), 400: pageWithError },
    },
    'POST /': {
      operationId: 'showTable',
      summary: 'The web page, with a table of answers for pasted text or an uploaded file',
      requestBody: {
        required: true,
        ...content('Send `puzzles` (text) or `file`. If both are sent, the file is used.', {
          'multipart/form-data': object({}, formFields),
        }),
      },
      responses: {
        200: content('The page or, with as=csv, a CSV file to download', {
          'text/html': text,
          [FORMATS.csv.mediaType]: text,
        }),
        400: pageWithError,
        413: pageWithError,
      },
    },
    'GET /solve': {
      operationId: 'solveOne',
      summary: 'Solve one puzzle, given as W, H and seed',
      parameters: [...puzzle, ...settings.filter(({ name }) => name === 'runId'), format],
      responses,
    },
    'POST /solve': {
      operationId: 'solve',
      summary: 'Solve one puzzle or many, and optionally store the answers',
      parameters: [...settings, format],
      requestBody: {
        required: true,
        // List JSON as the only content type. openapi-python-client cannot send a list if there is a second type, and
        // it gives a warning for a text type.
        ...content(body, { [FORMATS.json.mediaType]: ref('Request') }),
      },
      responses: {
        ...responses,
        409: problem('The runId belongs to another request, or to an upload. Nothing was stored.'),
        413: problem('The body (before or after decompression) or the reply is larger than 6 MB'),
        503: problem('The puzzles were solved, but S3 failed. The body still holds the answers.', 'NotStored'),
      },
    },
    'GET /openapi.json': {
      operationId: 'describe',
      summary: 'This document',
      responses: { 200: content('OpenAPI 3.1', { [FORMATS.json.mediaType]: { type: 'object' } }) },
    },
  };
}

function requestSchemas(): Record<string, object> {
  const puzzles = { type: 'array', items: ref('Puzzle'), minItems: 1, maxItems: CALL_LIMITS.puzzles };
  const settings = Object.fromEntries(
    Object.entries(SETTINGS).map(([name, [schema, description]]) => [name, { ...generated(schema), description }]),
  );
  const prefixItems = Object.values(seededSchema.entries).map(generated);
  const withSettings = (schema: GenericSchema): object => {
    const puzzle: { properties?: object } = generated(schema);
    return { ...puzzle, properties: { ...puzzle.properties, ...settings } };
  };
  // A list of puzzles and a list of three numbers are described as one schema. Client generators tell the members of a
  // union apart by type, so they could not handle two arrays.
  const list = {
    type: 'array',
    items: { oneOf: [ref('Puzzle'), { type: 'integer' }] },
    description: 'A list of puzzles, or the three numbers of one',
    if: { items: { type: 'integer' } },
    // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword
    then: ref('Triple'),
    else: puzzles,
  };
  const table = { ...text, description: 'Text or CSV, as one JSON string', examples: ['id,W,H,seed\na,9,10,86\n'] };
  return {
    SeededPuzzle: withSettings(seededSchema),
    ListedPuzzle: withSettings(listedSchema),
    Triple: { type: 'array', prefixItems, minItems: 3, maxItems: 3, description: 'W, H and seed' },
    Puzzle: { oneOf: ['SeededPuzzle', 'ListedPuzzle', 'Triple'].map(ref) },
    Batch: object({ puzzles }, settings),
    MapBatch: object({ Items: puzzles }, settings),
    Request: { oneOf: [list, table, ...['SeededPuzzle', 'ListedPuzzle', 'Batch', 'MapBatch'].map(ref)] },
  };
}

function replySchemas(): Record<string, object> {
  const point = { type: 'array', items: count, minItems: 2, maxItems: 2 };
  const route = {
    type: 'array',
    items: point,
    minItems: 1,
    description: 'The cheapest route: its start, each turn and its end, as [x, y]',
  };
  const stored = object({ answer: text, log: text });
  const texts = { type: 'array', items: text };
  const table = {
    ...count,
    description: 'With keepColumns: the index in `tables` of the table that this row came from',
  };
  const cells = { ...texts, description: "With keepColumns: the row's cells, in the order of its table's columns" };
  const tables = {
    type: 'array',
    items: object({ columns: texts }),
    description: 'With keepColumns: each different header, or set of JSON keys',
  };

  const errors = {
    type: 'array',
    items: ref('Fault'),
    maxItems: MAX_LISTED_ERRORS,
    description: 'For an invalid request: each bad row or item. The first is also in `detail` and `field`.',
  };
  const moreErrors = { type: 'boolean', description: 'True if there are more than `errors` lists. Otherwise absent.' };
  return {
    Result: object({ W: count, H: count, answer: { ...count, format: 'int64' }, route }, { seed: count, table, cells }),
    Results: object({ results: { type: 'array', items: ref('Result') } }),
    Run: object({ runId: text }, { tables, stored }),
    Problem: object(
      { type: text, title: text, status: count, detail: text, runId: text },
      { field: text, errors, moreErrors },
    ),
    Fault: object({ detail: text }, { field: text }),
    ...answersWith('Reply', 'Run'),
    ...answersWith('NotStored', 'Problem'),
  };
}

/**
 * Builds three schemas: `Single<name>` for one result, `Batch<name>` for several, and `<name>` for either. Each
 * includes the fields of the schema `other`. `<name>` is a `oneOf` of two `allOf`s, because client generators cannot
 * handle an `allOf` that holds a `oneOf`.
 */
function answersWith(name: string, other: string): Record<string, object> {
  return {
    [`Single${name}`]: { allOf: [ref('Result'), ref(other)] },
    [`Batch${name}`]: { allOf: [ref('Results'), ref(other)] },
    [name]: { oneOf: [ref(`Single${name}`), ref(`Batch${name}`)] },
  };
}

function generated(schema: GenericSchema): object {
  const { $schema: _dialect, ...jsonSchema } = toJsonSchema(schema, { target: 'draft-2020-12' });
  return jsonSchema;
}

function parameter(name: string, schema: GenericSchema, required = false): { name: string; [field: string]: unknown } {
  return { name, in: 'query', required, schema: generated(schema) };
}

function content(description: string, schemas: Record<string, object>): object {
  const entries = Object.entries(schemas).map(([type, schema]) => [type, { schema }]);
  return { description, content: Object.fromEntries(entries) };
}

function object(required: object, optional?: object): object {
  return { type: 'object', properties: { ...required, ...optional }, required: Object.keys(required) };
}

function ref(name: string): object {
  return { $ref: `#/components/schemas/${name}` };
}
