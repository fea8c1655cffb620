import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { dataOf } from '../../lib/model/data/body-data.ts';

const FORM = 'application/x-www-form-urlencoded';

test.each([
  [
    'JSON, with its digits',
    '{"a":1.10,"b":1152921506151679042}',
    'application/json',
    '{"a":1.10,"b":1152921506151679042}',
  ],
  ['JSON after a byte-order mark', '\ufeff{"a":1}', 'application/json; charset=utf-8', '{"a":1}'],
  ['JSON with no type', '[1]', undefined, '[1]'],
  ['JSON that curl called a form', '{"a":"b=c"}', FORM, '{"a":"b=c"}'],
  [
    'a form',
    'a=1+2&b=%C3%A9&b=&c',
    `${FORM.toUpperCase()}; charset=UTF-8`,
    '{"a":"1 2","b":["é",""],"c":""}',
  ],
  ['a form with a field named __proto__', '__proto__=x', FORM, '{"__proto__":"x"}'],
  ["GitHub's form", 'payload=%7B%22a%22%3A1.0%7D', FORM, '{"a":1.0}'],
  ['a form whose payload is text', 'payload=hello', FORM, '{"payload":"hello"}'],
  ['broken JSON', '{"a":', 'application/json', undefined],
  ['JSON that nests too deep', '['.repeat(100_000) + ']'.repeat(100_000), 'application/json', undefined],
  ['XML', '<a>1</a>', 'text/xml', undefined],
  ['an empty form', '', FORM, undefined],
  ['multipart with no boundary', 'a', 'multipart/form-data', undefined],
])('reads %s', (_title, body, contentType, expected) => {
  expect(JSON.stringify(dataOf(Buffer.from(body), contentType))).toBe(expected);
});

test('reads the text fields of a multipart form', async () => {
  const form = new FormData();
  form.append('to', 'zoë');
  form.append('to', 'two\r\n\r\nlines');
  form.append('file', new Blob([Buffer.from([0, 255])]), 'a.bin');
  const encoded = new Response(form);

  const data = dataOf(Buffer.from(await encoded.arrayBuffer()), encoded.headers.get('content-type')!);

  expect(data).toEqual({ to: ['zoë', 'two\r\n\r\nlines'] });
});

test('takes any bytes under any type', async () => {
  const type = fc.constantFrom(undefined, FORM, 'application/json', 'multipart/form-data; boundary=a');
  const property = fc.property(fc.uint8Array(), type, (bytes, contentType) => {
    expect(() => dataOf(Buffer.from(bytes), contentType)).not.toThrow();
  });
  await fc.assert(property, { seed: 1 });
});
