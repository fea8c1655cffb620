/** API Gateway decodes text types as UTF-8. Bytes that are not become U+FFFD, which changes the length. */
export function wasMangled(headers: Readonly<Record<string, string>>, body: Buffer): boolean {
  return Number(headers['content-length'] ?? body.length) !== body.length && body.includes('\ufffd');
}
