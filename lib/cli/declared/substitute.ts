/** Fills in a file's `${NAME}` and `${NAME:-default}`. That is done after parsing, so a value is never read as YAML. */
import type { Json } from '../../client/index.ts';
import { looksLikeCredential } from '../../model/data/mask.ts';
import { isFields } from '../input/entry.ts';
import type { Variables } from '../input/variables.ts';

const PLACEHOLDER = /\$\$\{|\$\{(?:([A-Za-z_]\w*)(?::-((?:(?!\$\{)[^}])*))?\})?/g;
const ONE_PLACEHOLDER = /^\$\{[^}]*\}$/;

export type Path = readonly string[];

export interface Substituted {
  readonly value: Json;
  readonly errors: readonly { readonly path: Path; readonly message: string }[];
  /** The strings that were nothing but a placeholder, and so may stand for a number or a flag. */
  readonly whole: readonly Path[];
  /** The strings that took a variable whose name suggests a secret. */
  readonly secret: readonly Path[];
}

export function substitute(root: Json, variables: Variables): Substituted {
  const errors: { path: Path; message: string }[] = [];
  const [whole, secret]: [Path[], Path[]] = [[], []];

  function fill(text: string, path: Path): string {
    if (ONE_PLACEHOLDER.test(text)) whole.push(path);
    return text.replace(PLACEHOLDER, (match, name?: string, fallback?: string) => {
      if (match === '$${') return '${';
      const set = name !== undefined && Object.hasOwn(variables, name) ? variables[name] : undefined;
      const value = fallback === undefined ? set : set || fallback;
      if (name === undefined)
        errors.push({
          path,
          message:
            'has a ${ that starts no variable: write ${NAME} or ${NAME:-default}, or $${ for the text itself',
        });
      else if (value === undefined)
        errors.push({ path, message: `uses the variable ${name}, which is not set` });
      else if (looksLikeCredential(name) || /WEBHOOK/i.test(name)) secret.push(path);
      return value ?? '';
    });
  }

  function walk(value: Json, path: Path): Json {
    if (typeof value === 'string') return fill(value, path);
    if (Array.isArray(value)) return value.map((item, index) => walk(item, [...path, String(index)]));
    if (!isFields(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, inner]) => [name, walk(inner, [...path, name])]),
    );
  }

  return { value: walk(root, []), errors, whole, secret };
}
