import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync, zstdCompressSync } from 'node:zlib';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { dataOf, textOf } from '../../lib/model/data/body-data.ts';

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

const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');
const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
const MULTIPART = 'multipart/form-data; boundary=x';
const multipart = (...parts: [name: string, value: string, header?: string][]): Buffer =>
  latin1(
    parts
      .map(
        ([name, value, header = '']) =>
          `--x\r\n${header}Content-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`,
      )
      .join('') + '--x--\r\n',
  );

test.each([
  ['escapes in windows-1252', latin1('city=M%E1laga+%80'), `${FORM}; charset=windows-1252`, 'Málaga €'],
  ['bare bytes in Latin-1', latin1('city=M\xe1laga'), `${FORM};Charset="ISO-8859-1"`, 'Málaga'],
  ['Shift_JIS, half escaped', latin1('city=%93%8C%8B%9E%83A'), `${FORM}; charset=Shift_JIS`, '東京ア'],
  ['ISO-2022-JP', latin1('city=%1B%24BEl5~%1B%28B'), `${FORM}; charset=iso-2022-jp`, '東京'],
  ["PayPal's charset field", latin1('city=M%E1laga&charset=windows-1252'), FORM, 'Málaga'],
  ["a browser's _charset_ field", latin1('_charset_=koi8-r&city=%F5%C6%C1'), FORM, 'Уфа'],
  ['a charset field that is only data', latin1('city=M%C3%A1laga&charset=gbk'), FORM, 'Málaga'],
  ['a form in UTF-16', utf16('\ufeffcity=Málaga'), `${FORM}; charset=utf-16`, 'Málaga'],
  ['JSON in Latin-1', latin1('{"city":"M\xe1laga"}'), 'application/x+json; charset=latin1', 'Málaga'],
  ['JSON in UTF-16 with a mark', utf16('\ufeff{"city":"Málaga"}'), undefined, 'Málaga'],
  ['JSON in big-endian UTF-16', utf16('{"city":"Málaga"}').swap16(), 'a/b; charset=utf-16', 'Málaga'],
  ['UTF-8 that is called Latin-1', Buffer.from('{"city":"Málaga"}'), 'a/b; charset=ISO-8859-1', 'Málaga'],
  ['UTF-8 that is called UTF-16', Buffer.from('{"city":"Málaga"}'), 'a/b; charset=utf-16', 'Málaga'],
  [
    'UTF-8 with a mark and a wrong label',
    Buffer.from('\ufeff{"city":"Málaga"}'),
    'a/b; charset=gbk',
    'Málaga',
  ],
  ['UTF-8 under an unknown charset', latin1('city=M%C3%A1laga'), `${FORM}; charset=utf8mb4`, 'Málaga'],
  ['multipart in Latin-1', multipart(['city', 'M\xe1laga']), `${MULTIPART}; charset=latin1`, 'Málaga'],
  [
    'multipart with _charset_',
    multipart(['_charset_', 'latin1'], ['city', 'M\xe1laga']),
    MULTIPART,
    'Málaga',
  ],
  [
    'a part with a charset of its own',
    multipart(['city', '\xf5\xc6\xc1', 'Content-Type: text/plain; charset=koi8-r\r\n']),
    `${MULTIPART}; charset=latin1`,
    'Уфа',
  ],
])('sees through %s', (_title, body, contentType, city) => {
  expect(dataOf(body, contentType)).toMatchObject({ city });
});

test.each<[string, (text: string) => Buffer]>([
  ['gzip', gzipSync],
  ['X-GZIP', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
  ['zstd', zstdCompressSync],
  ['deflate, gzip', (text) => gzipSync(deflateSync(text))],
])('sees through the encoding %s, up to the size of an event', (encoding, compress) => {
  const jsonOfSize = (size: number): Buffer => compress('{"a":1}'.padEnd(size));

  expect(dataOf(jsonOfSize(2 * 1024 * 1024), undefined, encoding)).toEqual({ a: 1 });
  expect(dataOf(jsonOfSize(2 * 1024 * 1024 + 1), undefined, encoding)).toBeUndefined();
});

test.each(['identity', 'UTF-8', 'gzip', 'deflate', 'br', 'zstd'])(
  'reads a plain body whose encoding says %s',
  (encoding) => {
    expect(dataOf(Buffer.from('{"a":1}'), undefined, encoding)).toEqual({ a: 1 });
  },
);

test('gives the text of a body that is not data', () => {
  expect(textOf(gzipSync(latin1('<a>\xe1</a>')), 'text/xml; charset=latin1', 'gzip')).toBe('<a>á</a>');
});

test('takes any bytes under any type and encoding', async () => {
  const type = fc.constantFrom(undefined, FORM, 'application/json', MULTIPART, `${FORM}; charset=gbk`);
  const encoding = fc.constantFrom(undefined, 'gzip', 'deflate', 'br', 'zstd');
  const property = fc.property(fc.uint8Array(), type, encoding, (bytes, contentType, contentEncoding) => {
    expect(() => dataOf(Buffer.from(bytes), contentType, contentEncoding)).not.toThrow();
  });
  await fc.assert(property, { seed: 1 });
});
