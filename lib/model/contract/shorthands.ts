/** Write-only durations that stand for several stored fields, as `every: "2h"` does for a value and a unit. */
import { formatDuration, parseDuration, SECOND, UNIT_MS } from '../time/duration.ts';
import { DEFAULTS, type Definition, eventDelayMs, type Unit } from './definition.ts';
import type { FieldError } from './errors.ts';

const WAIT_FIELDS = ['eventDelayValue', 'eventDelayUnit', 'eventDelayDebounce', 'eventDelayMaxWait'] as const;
const REPEAT_FIELDS = ['repeatInterval', 'repeatUnit'] as const;

type Stored = (typeof WAIT_FIELDS)[number] | (typeof REPEAT_FIELDS)[number];
type StoredFields = { [Name in Stored]?: Definition[Name] | null | undefined };

export type Shorthand = 'eventDelay' | 'debounce' | 'throttle' | 'every';
type Shorthands = { [Name in Shorthand]?: string | null | undefined };

/** In the largest unit that holds it a whole number of times, so that `14d` reads back as 14 days. */
function inUnits(duration: string): [value: number, unit: Unit] {
  const ms = parseDuration(duration);
  const unit = (['days', 'hours', 'minutes'] as const).find((each) => ms > 0 && ms % UNIT_MS[each] === 0);
  return unit ? [ms / UNIT_MS[unit], unit] : [ms / SECOND, 'seconds'];
}

function waitOf(duration: string): StoredFields {
  const [eventDelayValue, eventDelayUnit] = inUnits(duration);
  return { eventDelayValue, eventDelayUnit };
}

function repeatOf(duration: string): StoredFields {
  const [repeatInterval, repeatUnit] = inUnits(duration);
  return { repeatInterval, repeatUnit };
}

interface Meaning {
  readonly sets: (duration: string) => StoredFields;
  /** What a null clears. */
  readonly clears: readonly Stored[];
}

const MEANINGS: Record<Shorthand, Meaning> = {
  eventDelay: { sets: waitOf, clears: WAIT_FIELDS },
  debounce: { sets: (duration) => ({ ...waitOf(duration), eventDelayDebounce: true }), clears: WAIT_FIELDS },
  throttle: {
    sets: (duration) => ({ ...waitOf(duration), eventDelayDebounce: true, eventDelayMaxWait: duration }),
    clears: WAIT_FIELDS,
  },
  every: { sets: repeatOf, clears: REPEAT_FIELDS },
};

export interface Expansion<Fields> {
  /** The fields that were given, with the stored ones in place of each shorthand. */
  readonly fields: Omit<Fields, Shorthand>;
  /** The shorthand that each stored field came from, so that a message can use the writer's own word. */
  readonly origins: ReadonlyMap<string, Shorthand>;
  readonly errors: FieldError[];
}

/** `isEcho` tells a field that only repeats what was read. That gives way to a shorthand beside it. */
export function expandShorthands<Fields extends StoredFields & Shorthands>(
  given: Fields,
  isEcho: (name: Stored) => boolean = () => false,
): Expansion<Fields> {
  const { eventDelay: _delay, debounce: _debounce, throttle: _throttle, every: _every, ...rest } = given;
  const fields: Partial<Record<Stored, unknown>> = rest;
  const origins = new Map<string, Shorthand>();
  const errors: FieldError[] = [];
  for (const [shorthand, { sets, clears }] of Object.entries(MEANINGS) as [Shorthand, Meaning][]) {
    const duration = given[shorthand];
    const isUnclaimed = (name: Stored): boolean => !origins.has(name) && (!(name in given) || isEcho(name));
    if (duration === null) for (const name of clears.filter(isUnclaimed)) fields[name] = null;
    if (!duration) continue;
    const values = Object.entries(sets(duration)) as [Stored, unknown][];
    // A number or a unit that happens to be the same is only half of a duration, so only a flag can agree.
    const contradicts = ([name, value]: [Stored, unknown]): boolean =>
      (given[name] ?? null) !== null && !isEcho(name) && !(value === true && given[name] === true);
    const rival = values.map(([name]) => origins.get(name)).find(Boolean) ?? values.find(contradicts)?.[0];
    if (rival) errors.push({ path: shorthand, message: `cannot be given together with ${rival}` });
    for (const [name, value] of values) {
      fields[name] = value;
      origins.set(name, shorthand);
    }
  }
  return { fields: rest, origins, errors };
}

/** An error about stored fields, in terms of the shorthands that set them. */
export function inOwnWords(
  { path, message }: FieldError,
  origins: ReadonlyMap<string, Shorthand>,
): FieldError {
  const own = (name: string): string => origins.get(name) ?? name;
  return { path: own(path), message: message.replace(/\w+/g, own) };
}

/** The reverse of `expandShorthands`, for showing a definition in the words that its writer most likely used. */
export function inShorthands(definition: Definition): Record<string, unknown> {
  const {
    repeatInterval,
    repeatUnit = DEFAULTS.repeatUnit,
    eventDelayDebounce,
    eventDelayMaxWait,
  } = definition;
  const shown: Record<string, unknown> = { ...definition };
  const replace = (names: readonly string[], fields: object): void => {
    for (const name of names) delete shown[name];
    Object.assign(shown, fields);
  };
  if (repeatInterval)
    replace(REPEAT_FIELDS, { every: formatDuration(Math.round(repeatInterval * UNIT_MS[repeatUnit])) });
  const waitMs = eventDelayMs({ ...DEFAULTS, ...definition });
  const wait = formatDuration(waitMs);
  if (waitMs && !eventDelayDebounce) replace(WAIT_FIELDS, { eventDelay: wait });
  else if (waitMs && parseDuration(eventDelayMaxWait ?? '0s') === waitMs)
    replace(WAIT_FIELDS, { throttle: wait });
  else if (waitMs) replace(WAIT_FIELDS, { debounce: wait, eventDelayMaxWait });
  return shown;
}
