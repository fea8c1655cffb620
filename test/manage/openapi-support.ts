import formats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect } from 'vitest';

export function operationsOf(paths: object): any[] {
  return Object.entries<any>(paths).flatMap(([path, methods]) =>
    Object.entries<any>(methods).map(([method, operation]) => ({
      ...operation,
      path,
      method: method.toUpperCase(),
    })),
  );
}

/** Every object in a document but its examples, with where it stands. */
export function nodesOf(node: any, at = ''): [string, any][] {
  if (typeof node !== 'object' || node === null) return [];
  const children = Object.entries(node).filter(([name]) => name !== 'example');
  return [[at, node], ...children.flatMap(([name, child]) => nodesOf(child, `${at}/${name}`))];
}

/** The document leaves replies open to later fields. Here a field that it does not know is a failure. */
export function fitChecker(document: any): (name: string, schema: object, value: unknown) => void {
  const components = structuredClone(document.components);
  for (const [, node] of nodesOf(components)) if (node.properties) node.additionalProperties = false;
  const ajv = formats.default(new Ajv2020({ strict: false })).addSchema({ components }, 'document');
  return (name, schema, value) => {
    const fits = ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"document#/')));
    expect(fits(value) || fits.errors, name).toBe(true);
  };
}
