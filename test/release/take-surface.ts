/** `node test/release/take-surface.ts CHECKOUT` saves what that checkout offers to programs in `surfaces`. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ALL_ROUTES } from '../../lib/api/routes/index.ts';
import type { openApiDocument } from '../../lib/api/openapi.ts';
import { Checkout } from './checkout.ts';
import { linedJson } from './lined-json.ts';
import { httpSurface } from './surface/http.ts';
import { commandSurface, type Lists, stackSurface, SURFACES, valueSurface } from './surface/surface.ts';
import { memberSurface, typeSurface } from './surface/types.ts';

const checkout = new Checkout(process.argv[2]);
const routes = await checkout.import<{ ALL_ROUTES: typeof ALL_ROUTES }>('lib/api/routes/index.ts');
const api = await checkout.import<{ openApiDocument: typeof openApiDocument }>('lib/api/openapi.ts');

function tidied(lists: Lists): Lists {
  const filled = Object.entries(lists).filter(([, names]) => names.length);
  return Object.fromEntries(filled.map(([subject, names]) => [subject, [...new Set(names)]]));
}

const surface = {
  http: tidied(httpSurface(api.openApiDocument(routes.ALL_ROUTES, 'http://api.invalid'))),
  commands: tidied(await commandSurface(checkout)),
  values: tidied(await valueSurface(checkout)),
  types: tidied(typeSurface(checkout)),
  members: tidied(memberSurface(checkout)),
  stack: tidied(await stackSurface(checkout)),
};
writeFileSync(join(SURFACES, `${checkout.commit}.json`), linedJson(surface));
