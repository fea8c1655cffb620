/** What an apply changes, for a person to read. */
import { type Change, stringifyJson } from '../../client/index.ts';
import { counted } from './layout.ts';

const SIGNS = { create: '+', update: '~', delete: '-' } as const;
const PAST = { create: 'created', update: 'updated', delete: 'deleted' } as const;

type Action = keyof typeof SIGNS;

export function isWrite(change: Change): change is Change & { action: Action } {
  return change.action in SIGNS;
}

function shown(value: unknown): string {
  if (value === null) return '(not set)';
  // Text goes in quotes only where it could be taken for something else.
  return typeof value === 'string' && !/^$|^[\s[{"(]|\s$|^(true|false|null|-?[\d.]+)$| → /.test(value)
    ? value
    : stringifyJson(value);
}

export function changeLines(changes: readonly Change[]): string[] {
  return changes
    .filter(isWrite)
    .flatMap(({ kind, id, action, changedByHand, fields }) => [
      `${SIGNS[action]} ${kind} ${id}${changedByHand ? ' (it was changed by hand since the last apply)' : ''}`,
      ...fields.map(
        ({ name, from, to }) => `    ${name}: ${action === 'create' ? '' : `${shown(from)} → `}${shown(to)}`,
      ),
    ]);
}

/** Such as `create 2 tasks and delete 1 source`. */
export function changeSummary(changes: readonly Change[], tense: 'future' | 'past'): string {
  const parts = (Object.keys(SIGNS) as Action[]).flatMap((action) =>
    (['source', 'task'] as const).flatMap((kind) => {
      const count = changes.filter((change) => change.action === action && change.kind === kind).length;
      return count ? [`${tense === 'past' ? PAST[action] : action} ${counted(count, kind)}`] : [];
    }),
  );
  return new Intl.ListFormat('en-GB').format(parts);
}
