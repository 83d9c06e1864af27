import { expect, test } from 'vitest';
import { preferredFormat } from '../../functions/triggers/http/accept.ts';

test("JSON wins a tie wherever it stands, as in the header of Spring's RestTemplate", () => {
  expect(preferredFormat('text/plain, application/json, application/*+json, */*').mediaType).toBe('application/json');
});

test.each(['text/csv; charset=utf-8', 'text/csv;header=present'])('%s gives CSV, whatever its parameter', (accept) => {
  expect(preferredFormat(accept).mediaType).toBe('text/csv');
});
