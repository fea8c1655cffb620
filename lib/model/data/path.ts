import { isJsonObject, type Json } from './json.ts';

/** Keys joined by dots, or a list of them for keys that hold a dot. The empty list is the whole value. */
export type Path = string | (string | number)[];

const INDEX = /^(0|[1-9]\d*)$/;

function keysOf(path: Path): string[] {
  return typeof path === 'string' ? path.split('.') : path.map(String);
}

/** Everything at the path. At an array a number picks one element, and any other key looks into each. */
export function valuesAt(data: Json | undefined, path: Path): Json[] {
  return keysOf(path).reduce<Json[]>(
    (values, key) => values.flatMap((value) => childrenAt(value, key)),
    data === undefined ? [] : [data],
  );
}

function childrenAt(value: Json, key: string): Json[] {
  if (Array.isArray(value)) {
    if (INDEX.test(key)) return value.slice(Number(key), Number(key) + 1);
    return value.flatMap((element) => childrenAt(element, key));
  }
  const child = isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return child === undefined ? [] : [child];
}

/** Whether every element that the path looks into has something at the end of it. */
export function isEverywhere(data: Json | undefined, path: Path): boolean {
  const follows = (value: Json | undefined, keys: readonly string[]): boolean => {
    const [key, ...rest] = keys;
    if (value === undefined || key === undefined) return value !== undefined;
    if (Array.isArray(value) && !INDEX.test(key)) return value.every((element) => follows(element, keys));
    return follows(childrenAt(value, key)[0], rest);
  };
  return follows(data, keysOf(path));
}
