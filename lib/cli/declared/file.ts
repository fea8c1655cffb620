/** From `hookwheel.yaml` to the body of an apply, with all that can be judged without a stack. */
import { type FieldError, type Json, stringifyJson } from '../../client/index.ts';
import {
  anyStack,
  type Declaration,
  declaredWarnings,
  readDeclaration,
  within,
} from '../../model/contract/declaration.ts';
import { suggest } from '../../model/contract/fields.ts';
import { ID_PATTERN, ID_RULE } from '../../model/contract/limits.ts';
import { type JsonObject, parseJson } from '../../model/data/json.ts';
import { isFields } from '../input/entry.ts';
import type { Variables } from '../input/variables.ts';
import { readLayers } from './layers.ts';
import { type Path, substitute } from './substitute.ts';

const FILE_FIELDS = ['name', 'namespace', 'sources', 'tasks'];

/** For editors, and for values that YAML anchors share. */
const IGNORED_FIELD = /^(\$schema$|x-)/;

const NUMBER_OR_FLAG = /^(true|false|-?(0|[1-9]\d*)(\.\d+)?)$/;

type Fields = Record<string, Json>;

export interface DeclaredFile {
  readonly namespace: string | undefined;
  /** Its `name`, `sources` and `tasks`. */
  readonly body: Fields;
  /** These are the file's own, so a stack could not find them. */
  readonly fileErrors: readonly FieldError[];
  /** All that can be found without a stack. */
  readonly errors: readonly FieldError[];
  readonly warnings: readonly FieldError[];
  /** The fields that took a secret from a variable, with dots between their parts. */
  readonly secretPaths: readonly string[];
  /** An error or a warning, after its file and line. */
  readonly describe: (error: FieldError) => string;
}

/** An id or a header's name may hold dots, so the value itself says where a path divides. */
function partsOf(path: string, value: Json | undefined): string[] {
  const names = value !== undefined && isFields(value) ? Object.keys(value) : [];
  const [name] = names
    .filter((each) => `${path}.`.startsWith(`${each}.`))
    .sort((a, b) => b.length - a.length);
  if (name === undefined) return path ? path.split('.') : [];
  return [name, ...partsOf(path.slice(name.length + 1), (value as Fields)[name])];
}

function read(body: Fields): Declaration {
  return readDeclaration(parseJson(stringifyJson(body)) as JsonObject, anyStack(Date.now()));
}

/** A variable is text, unless it is all of a field that takes no text, as in `concurrency: ${WORKERS}`. */
function retype(body: Fields, whole: readonly Path[]): void {
  const { errors } = read(body);
  for (const path of whole) {
    const holder = path.slice(0, -1).reduce((parent, name) => parent[name] as Fields, body);
    const name = path.at(-1) ?? '';
    const text = (holder[name] as string | undefined)?.trim().toLowerCase() ?? '';
    const isRefused = errors.some(
      (error) => error.path === path.join('.') && /number|boolean|true/.test(error.message),
    );
    if (isRefused && NUMBER_OR_FLAG.test(text)) holder[name] = JSON.parse(text) as Json;
  }
}

export async function readDeclaredFile(
  file: string,
  overlay: string | undefined,
  variables: Variables,
): Promise<DeclaredFile> {
  const { value: layered, place } = await readLayers(file, overlay);
  const given = Object.entries(layered as Fields).filter(([name]) => !IGNORED_FIELD.test(name));
  const filled = substitute(
    Object.fromEntries(given.filter(([name]) => FILE_FIELDS.includes(name))),
    variables,
  );
  const { namespace = null, ...body } = filled.value as Fields;
  const unset = filled.errors.map(({ path, message }) => ({ path: path.join('.'), message }));
  const isNamespace = namespace === null || (typeof namespace === 'string' && ID_PATTERN.test(namespace));
  retype(body, filled.whole);
  const declaration = read(body);
  // A field whose variable is missing is wrong for that reason alone.
  const isNews = ({ path }: FieldError): boolean =>
    !unset.some((each) => `${each.path}.`.startsWith(`${path}.`));
  const fileErrors = [
    ...given
      .filter(([name]) => !FILE_FIELDS.includes(name))
      .map(([path]) => ({
        path,
        message: `is not a known field${suggest(path, FILE_FIELDS) || `; a file has ${FILE_FIELDS.join(', ')}`}`,
      })),
    ...unset,
    ...(isNamespace ? [] : [{ path: 'namespace', message: ID_RULE }]).filter(isNews),
  ];
  const sources = declaration.sources.map(({ id }) => id);
  return {
    namespace: typeof namespace === 'string' ? namespace : undefined,
    body,
    fileErrors,
    errors: [...fileErrors, ...declaration.errors.filter(isNews)],
    warnings: declaration.tasks.flatMap((task) =>
      within('task', task.id, declaredWarnings(task, sources, Date.now())),
    ),
    secretPaths: filled.secret.map((path) => path.join('.')),
    describe: ({ path, message }) => `${place(partsOf(path, layered))}: ${`${path} ${message}`.trim()}`,
  };
}
