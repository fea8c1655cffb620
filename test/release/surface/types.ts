/** Types leave no trace at run time. Their names are read from a release's source, and checked by the compiler. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Checkout } from '../checkout.ts';
import { ENTRY_POINTS, type Lists } from './surface.ts';

const all = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map(([, name = '']) => name);

function exportedNames(file: string): string[] {
  const text = readFileSync(file, 'utf8');
  return [
    ...all(text, /^export (?:type|interface) (\w+)/gm),
    ...all(text, /^export (?:type )?\{([^}]+)\}/gm).flatMap((list) => all(list, /(\w+)\s*(?:,|$)/g)),
    ...all(text, /^export (?:type )?\* from '(.+)'/gm).flatMap((path) =>
      exportedNames(join(dirname(file), path)),
    ),
  ];
}

export function typeSurface(checkout: Checkout): Lists {
  return Object.fromEntries(ENTRY_POINTS.map((file) => [file, exportedNames(checkout.path(file))]));
}

/** The members of the construct, of its props, and of what rules and callers see. */
export function memberSurface(checkout: Checkout): Lists {
  const files = [
    'lib/stack/props.ts',
    'lib/stack/hookwheel.ts',
    'lib/model/plugins.ts',
    'lib/model/contract/plugins.ts',
  ];
  const text = files.map((file) => checkout.read(file)).join('\n');
  const declarations = [...text.matchAll(/^export (?:interface|class) (\w+).*\{\n([^]*?)^\}/gm)];
  const member = /^ {2}(?:public )?(?:readonly )?(?!constructor)(\w+)\??[:(]/gm;
  return Object.fromEntries(declarations.map(([, name, body = '']) => [name, all(body, member)]));
}

/** A module that compiles only if the checkout still exports all of these. */
export function moduleUsing(checkout: Checkout, types: Lists, members: Lists): string {
  const from = (file: string): string => `from ${JSON.stringify(checkout.path(file))};`;
  const imports = Object.entries(types).map(([file, names], index) => {
    return `export type { ${names.map((name) => `${name} as ${name}${index}`).join(', ')} } ${from(file)}`;
  });
  const uses = Object.entries(members).map(
    ([type, names]) => `export const of${type}: (keyof hookwheel.${type})[] = ${JSON.stringify(names)};`,
  );
  return [`import type * as hookwheel ${from('lib/index.ts')}`, ...imports, ...uses].join('\n');
}
