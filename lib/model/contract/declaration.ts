/** Reads declared tasks and sources, as far as that needs no stack. A file, a synth and the API all check them here. */
import { isJsonObject, type Json, type JsonObject } from '../data/json.ts';
import { bodyFaults } from '../request/encode.ts';
import { parseDuration } from '../time/duration.ts';
import { settingsWarnings, strayPatternWarnings } from '../warnings/task.ts';
import { applyOutline } from './declaration-schema.ts';
import { settingsOf } from './definition.ts';
import { type FieldError, invalidFields, Problem } from './errors.ts';
import { check, fieldErrors } from './fields.ts';
import { ID_PATTERN, ID_RULE, LIMITS } from './limits.ts';
import { TASK_READ_ONLY_FIELDS } from './replies.ts';
import { readSource, type SecretReferences, type SourceSettings } from './source-schema.ts';
import { readTaskChange, type StackRules, type TaskChange } from './task-change.ts';

export interface DeclaredTask {
  readonly id: string;
  readonly change: TaskChange;
  /** Set if the start is a `delay`, which the change counts from now. */
  readonly delayMs: number | undefined;
}

export interface DeclaredSource {
  readonly id: string;
  readonly settings: SourceSettings;
  readonly secrets?: SecretReferences | undefined;
}

export interface Declaration {
  readonly name: string | undefined;
  readonly dryRun: boolean;
  readonly prune: boolean;
  readonly adopt: boolean;
  /** Those without an error. */
  readonly tasks: readonly DeclaredTask[];
  readonly sources: readonly DeclaredSource[];
  readonly errors: readonly FieldError[];
}

/** Only a stack knows its rules, and which addresses it may call. */
export function anyStack(now: number): StackRules {
  return { now, maxErrors: 0, rules: undefined, checkUrl: () => undefined };
}

/** The errors or warnings of one task or source, as those of the whole declaration. */
export function within(kind: 'task' | 'source', id: string, errors: readonly FieldError[]): FieldError[] {
  return errors.map(({ path, message }) => ({
    path: [`${kind}s`, id, path].filter(Boolean).join('.'),
    message,
  }));
}

/** What `read` refuses, as errors of fields. */
export function errorsOf(read: () => unknown): readonly FieldError[] {
  try {
    read();
    return [];
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return error.errors ?? [{ path: '', message: `is too large. ${error.message}` }];
  }
}

/** Throws a Problem that names every bad field. */
export function readDeclaredTask(id: string, body: Json, stack: StackRules): DeclaredTask {
  if (!isJsonObject(body))
    throw invalidFields([{ path: '', message: "must be an object with the task's fields" }]);
  // A PUT passes over these, but a file that says `status: PAUSED` expects something of it.
  const errors: FieldError[] = TASK_READ_ONLY_FIELDS.filter((name) => name in body).map((path) => ({
    path,
    message: 'only reads back, and cannot be declared',
  }));
  let change: TaskChange | undefined;
  errors.push(...errorsOf(() => (change = readTaskChange(body, { id, isDeclared: true }, stack))));
  if (change) errors.push(...bodyFaults(settingsOf(stack.maxErrors, change.definition)));
  if (!change || errors.length) throw invalidFields(errors);
  return {
    id,
    change,
    delayMs: typeof body.delay === 'string' ? parseDuration(body.delay.trim()) : undefined,
  };
}

/** What is probably a mistake in a task, whatever the stack holds. `sources` are those declared beside it. */
export function declaredWarnings(
  { change }: DeclaredTask,
  sources: readonly string[],
  now: number,
): FieldError[] {
  const settings = settingsOf(0, change.definition);
  return [
    ...settingsWarnings(settings, change.given, now),
    ...(sources.includes(settings.source ?? '') ? strayPatternWarnings(settings, change.given) : []),
  ];
}

function readEach<Item>(
  kind: 'task' | 'source',
  items: Json | undefined,
  errors: FieldError[],
  read: (id: string, body: Json) => Item,
): Item[] {
  const entries = Object.entries(isJsonObject(items) ? items : {});
  if (entries.length > LIMITS.declared) {
    errors.push({
      path: `${kind}s`,
      message: `must hold at most ${LIMITS.declared}: split them between two names`,
    });
    return [];
  }
  const good: Item[] = [];
  for (const [id, body] of entries) {
    const faults = ID_PATTERN.test(id)
      ? errorsOf(() => good.push(read(id, body)))
      : [{ path: '', message: `has an id that ${ID_RULE}` }];
    errors.push(...within(kind, id, faults));
  }
  return good;
}

export function readDeclaration(body: JsonObject, stack: StackRules): Declaration {
  const outline = check(applyOutline, body);
  const errors = outline.success ? [] : fieldErrors(outline.error);
  const { name, dryRun, prune, adopt } = outline.data ?? {};
  if (prune && !name)
    errors.push({
      path: 'name',
      message: 'is required to prune, so that only what it has declared is deleted',
    });
  const sources = readEach('source', body.sources, errors, (id, each) => ({
    id,
    settings: readSource(each),
  }));
  const tasks = readEach('task', body.tasks, errors, (id, each) => readDeclaredTask(id, each, stack));
  return {
    name: name ?? undefined,
    dryRun: !!dryRun,
    prune: !!prune,
    adopt: !!adopt,
    tasks,
    sources,
    errors,
  };
}
