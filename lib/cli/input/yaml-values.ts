/**
 * Turns parsed YAML into values, in one pass. The library's `toJS` searches the document for each alias, and
 * takes a hundred uses of one anchor for an attack. Here an alias shares its anchor's value, and what is
 * limited is the size that the values would have once written out.
 */
import { isNumber } from 'lossless-json';
import { type Alias, isAlias, isMap, isNode, isScalar, isSeq, type Scalar, type YAMLMap } from 'yaml';
import { type Json, numberOf } from '../../client/json.ts';
import { LIMITS } from '../../model/contract/limits.ts';
import { isFields } from './entry.ts';
import { WHOLE_FILE } from './text.ts';

type Refuse = (offset: number, message: string, advice?: string) => Error;

export class YamlValues {
  readonly #refuse: Refuse;
  /** An anchor is undefined while its own value is being read. */
  readonly #anchors = new Map<string, { value: Json; size: number } | undefined>();
  readonly #ofEarlierDocuments = new Set<string>();
  /** About how many characters have been read, counting each alias as the value that it stands for. */
  #size = 0;
  #aliasedInFile = 0;
  #aliasedInItem = 0;

  constructor(refuse: Refuse) {
    this.#refuse = refuse;
  }

  ofDocument(root: unknown): Json {
    for (const anchor of this.#anchors.keys()) this.#ofEarlierDocuments.add(anchor);
    this.#anchors.clear();
    const ofItem = (node: unknown): Json => {
      this.#aliasedInItem = 0;
      return this.#of(node);
    };
    return isSeq(root) ? root.items.map(ofItem) : ofItem(root);
  }

  #refusal(node: unknown, message: string, advice?: string): Error {
    return this.#refuse((isNode(node) && node.range?.[0]) || 0, message, advice);
  }

  #of(node: unknown): Json {
    if (isAlias(node)) return this.#ofAlias(node);
    const anchor = isNode(node) ? node.anchor : undefined;
    if (anchor === undefined) return this.#ofContent(node);
    this.#anchors.set(anchor, undefined);
    const before = this.#size;
    const value = this.#ofContent(node);
    // Unless a value inside this one has taken the name since.
    if (!this.#anchors.get(anchor)) this.#anchors.set(anchor, { value, size: this.#size - before });
    return value;
  }

  #ofContent(node: unknown): Json {
    this.#size++;
    if (isMap(node)) return this.#ofMap(node);
    if (isSeq(node)) return node.items.map((item) => this.#of(item));
    return isScalar(node) ? this.#ofScalar(node) : null;
  }

  #ofAlias(alias: Alias): Json {
    const { source } = alias;
    const target = this.#anchors.get(source);
    if (!target) {
      const advice = this.#ofEarlierDocuments.has(source)
        ? 'an anchor does not reach past ---, so write the documents as one list'
        : undefined;
      throw this.#refusal(alias, `*${source} names no earlier value`, advice);
    }
    this.#size += target.size;
    this.#aliasedInItem += target.size;
    this.#aliasedInFile += target.size;
    if (this.#aliasedInItem > LIMITS.transferBytes)
      throw this.#refusal(alias, 'Its aliases expand this item past 4 MB', 'no request can hold that');
    if (this.#aliasedInFile > WHOLE_FILE.bytes)
      throw this.#refusal(alias, 'Its aliases expand this file past 256 MiB', 'split it');
    return target.value;
  }

  #ofScalar(node: Scalar): Json {
    const { value, source = '' } = node;
    this.#size += source.length;
    if (typeof value !== 'number') return value as Json;
    if (isNumber(source)) return numberOf(source);
    if (/^-?\.\d/.test(source)) return value;
    // A postcode or a phone number would silently lose its first character.
    throw this.#refusal(node, `${source} would be read as ${value}; write that, or put it in quotes`);
  }

  /** A field of the map's own wins over a merged one, and an earlier merge over a later. */
  #ofMap({ items }: YAMLMap): Json {
    const fields = new Map<string, Json>();
    const own = new Set<string>();
    for (const { key, value } of items) {
      const name = (this.#of(key) ?? '') as string;
      if (name === '<<' && isScalar(key) && key.type === 'PLAIN') {
        this.#merge(fields, key, this.#of(value));
        continue;
      }
      if (own.has(name)) throw this.#refusal(key, 'This is not valid YAML', `${name} is given twice`);
      own.add(name);
      fields.set(name, this.#of(value));
    }
    return Object.fromEntries(fields);
  }

  #merge(fields: Map<string, Json>, key: Scalar, merged: Json): void {
    for (const source of Array.isArray(merged) ? merged : [merged]) {
      if (!isFields(source))
        throw this.#refusal(key, 'This cannot be merged', '<< takes named fields, or a list of such values');
      for (const [name, value] of Object.entries(source)) if (!fields.has(name)) fields.set(name, value);
    }
  }
}
