import * as z from 'zod';
import { ALL_ROUTES } from '../../../lib/api/routes/index.ts';
import { validate } from '../../../lib/model/contract/fields.ts';

/** `target` is a URL or a path. */
export function checkRequest(method: string, target: string, body: string | undefined): void {
  const { pathname, searchParams } = new URL(target.replace(/^(https?:\/\/)?[^/]*/, ''), 'http://host');
  // A variable may hold the namespace's whole prefix.
  const paths = target.startsWith('$') ? [pathname, `/v1/namespaces/any${pathname}`] : [pathname];
  const route = ALL_ROUTES.find(
    (each) =>
      each.method === method &&
      paths.some((path) => new RegExp(`^${each.path.replace(/\{\w+\}/g, '[^/]+')}$`).test(path)),
  );
  if (!route) throw new Error('There is no such route');
  if (route.foreign) return;
  const nothing = z.strictObject({});
  const query = [...searchParams].map(([name, value]) => [name, value.includes('$') ? undefined : value]);
  validate(route.query ?? nothing, Object.fromEntries(query));
  // What a file or a variable holds is not known here.
  if (body !== undefined && !/^@|\$\w/.test(body))
    validate(route.body ?? route.describedBody ?? nothing, JSON.parse(body));
}

/** A request line, perhaps headers, and after a blank line a body. */
export function checkHttp(text: string): void {
  const [, method = '', target = '', body] = /^(\w+) (\S+)[^]*?(?:\n\n([^]+))?$/.exec(text) ?? [];
  checkRequest(method, target, body);
}
