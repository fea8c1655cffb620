/** A small definition lives in its lane's row. A large one would make each write of that dear, so has an item. */
import { LRUCache } from 'lru-cache';
import { perRuntime } from '../../aws/runtime.ts';
import type { Definition } from '../../model/contract/definition.ts';
import { parseJson } from '../../model/data/json.ts';
import { randomToken } from '../../model/stored/ids.ts';
import { keys } from '../../model/stored/keys.ts';
import { pack, unpack } from '../../model/stored/packing.ts';
import type { DefinitionRow, LaneRow, LaneRef } from '../../model/stored/rows/lane.ts';
import type { Context } from '../invocation/context.ts';

const INLINE_BYTES = 1024;

/** A definition's item never changes. */
const known = perRuntime(() => new LRUCache<string, Definition>({ maxSize: 8_000_000 }));

export async function loadDefinition(context: Context, state: LaneRow): Promise<Definition> {
  const { definition } = state;
  if (definition === undefined) return {};
  if (typeof definition !== 'string') return parseJson(unpack(definition).toString()) as Definition;
  const key = keys.definition(state, definition);
  const cached = known(context).get(key.pk + key.sk);
  if (cached) return cached;
  const row = await context.store.get<DefinitionRow>(key);
  if (!row) throw new Error(`The definition ${key.pk} ${key.sk} is missing`);
  const text = unpack(row.packed).toString();
  const loaded = parseJson(text) as Definition;
  known(context).set(key.pk + key.sk, loaded, { size: text.length });
  return loaded;
}

/** Answers what the row's `definition` is to hold. */
export async function storeDefinition(
  context: Context,
  ref: LaneRef,
  definition: Definition,
): Promise<LaneRow['definition']> {
  const packed = pack(Buffer.from(JSON.stringify(definition)));
  if (packed.length <= INLINE_BYTES) return packed;
  const id = randomToken(12);
  await context.store.put<DefinitionRow>({ ...keys.definition(ref, id), packed });
  return id;
}
