/** Prints the JSON Schema that our own schemas give as TypeScript, with each description as a doc comment. */
import type { JsonSchema } from '../model/contract/json-schema.ts';

const COMMENT_WIDTH = 100;

export interface Dialect {
  /** An enum with exactly these values is printed as its name. */
  readonly enums: Readonly<Record<string, readonly string[]>>;
  /** What to print in place of a schema's `clientType`. */
  readonly substitutes: Readonly<Partial<Record<string, string>>>;
}

export function printUnion(values: readonly unknown[]): string {
  return values.map((value) => JSON.stringify(value)).join(' | ');
}

function printComment(text: string | undefined): string {
  if (text === undefined) return '';
  const lines = text.match(new RegExp(`\\S.{0,${COMMENT_WIDTH}}(?= |$)`, 'g')) ?? [];
  return lines.length > 1 ? `/**\n${lines.map((line) => ` * ${line}\n`).join('')} */\n` : `/** ${text} */\n`;
}

function printFields({ properties = {}, required = [] }: JsonSchema, dialect: Dialect): string {
  const fields = Object.entries(properties as Record<string, JsonSchema>).map(([name, field]) => {
    const isOptional = !required.includes(name);
    const types = [...alternativesOf(field, dialect), ...(isOptional ? ['undefined'] : [])];
    const type = types.includes('unknown') ? 'unknown' : types.join(' | ');
    return `${printComment(field.description)}${name}${isOptional ? '?' : ''}: ${type};\n`;
  });
  return `{\n${fields.join('')}}`;
}

/** A list of strings is a setting, which may be given as a constant and is written back as it was read. */
function printList(item: JsonSchema, dialect: Dialect): string {
  return `${item.type === 'string' ? 'readonly ' : ''}(${alternativesOf(item, dialect).join(' | ')})[]`;
}

function alternativesOf(schema: JsonSchema, dialect: Dialect): string[] {
  const { clientType, $ref, anyOf, type } = schema;
  if (clientType) return [dialect.substitutes[clientType] ?? clientType];
  if ($ref) return [$ref];
  if (anyOf) return anyOf.flatMap((each) => alternativesOf(each, dialect));
  if (schema.enum) {
    const union = printUnion(schema.enum);
    return [Object.entries(dialect.enums).find(([, values]) => printUnion(values) === union)?.[0] ?? union];
  }
  if (type === 'array') return [printList(schema.items as JsonSchema, dialect)];
  if (type === 'object') return [schema.properties ? printFields(schema, dialect) : 'HeaderMap'];
  if (type === undefined) throw new Error(`This schema has no type to print: ${JSON.stringify(schema)}`);
  return [type].flat().map((each) => (each === 'integer' ? 'number' : each));
}

export function printInterface(name: string, schema: JsonSchema, dialect: Dialect): string {
  return `${printComment(schema.description)}export interface ${name} ${printFields(schema, dialect)}`;
}
