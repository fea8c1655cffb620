/**
 * Makes one template of an app's stacks. Parameters take their defaults, conditions and mappings are worked out, and
 * what one stack imports from another becomes a plain reference.
 */
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { PSEUDO_PARAMETERS } from '../template/identity.ts';
import {
  isJsonObject,
  type Json,
  type JsonObject,
  type RawResource,
  type RawTemplate,
} from '../template/resources.ts';
import type { AppStack } from './stacks.ts';

const UNKNOWN = 'unknown-locally';

/** A stack's logical ids are its own, so those of the stacks after the first get a prefix. */
function prefixOf(stack: AppStack, stacks: readonly AppStack[]): string {
  return stack === stacks[0] ? '' : stack.id.replace(/\W|_/g, '');
}

/** Undefined for `AWS::NoValue`. */
function flattenValue(
  value: Json | undefined,
  stack: AppStack,
  stacks: readonly AppStack[],
): Json | undefined {
  const { Resources = {}, Parameters = {}, Conditions = {}, Mappings = {} } = stack.template;
  const flat = (inner: Json | undefined): Json | undefined => flattenValue(inner, stack, stacks);
  if (Array.isArray(value)) return (value as readonly Json[]).map(flat).filter((each) => each !== undefined);
  if (!isJsonObject(value)) return value;

  function reference(name: string): Json | undefined {
    if (name === 'AWS::NoValue') return undefined;
    const [resource, parameter] = [Resources[name], Parameters[name]];
    // A function's alias or version runs as the function itself.
    const version =
      /^AWS::Lambda::(Alias|Version)$/.test(resource?.Type ?? '') && resource?.Properties?.FunctionName;
    if (version)
      return flat(isJsonObject(version) && version.Ref ? { 'Fn::GetAtt': [version.Ref, 'Arn'] } : version);
    if (resource) return { Ref: prefixOf(stack, stacks) + name };
    if (!parameter) return PSEUDO_PARAMETERS[name] ?? UNKNOWN;
    const given = parameter.Type.startsWith('AWS::SSM::') ? UNKNOWN : (parameter.Default ?? UNKNOWN);
    return typeof given === 'string' && parameter.Type.includes('List') ? given.split(',') : given;
  }

  function output(
    test: (from: AppStack, name: string, exported: Json | undefined) => boolean,
  ): Json | undefined {
    for (const from of stacks)
      for (const [name, { Value, Export }] of Object.entries(from.template.Outputs ?? {}))
        if (test(from, name, Export?.Name)) return flattenValue(Value, from, stacks);
    return UNKNOWN;
  }

  function substituted(text: string, variables: JsonObject = {}): Json {
    const parts = text.split(/\$\{([^!}][^}]*)\}/).map((part, index): Json => {
      if (index % 2 === 0) return part.replaceAll('${!', '${');
      return (
        variables[part] ?? (part.includes('.') ? { 'Fn::GetAtt': part.split(/\.(.*)/, 2) } : { Ref: part })
      );
    });
    return { 'Fn::Join': ['', flat(parts) ?? []] };
  }

  const [[name, argument] = ['', null], ...others] = Object.entries(value);
  const [first, second, third] = [argument].flat();
  switch (others.length ? '' : name) {
    case 'Ref':
      return reference(argument as string);
    case 'Fn::GetAtt':
      return { 'Fn::GetAtt': [prefixOf(stack, stacks) + (first as string), second ?? ''] };
    case 'Fn::Sub':
      return substituted(first as string, second as JsonObject | undefined);
    case 'Fn::ImportValue':
      return output((_from, _name, exported) => isDeepStrictEqual(exported, argument));
    case 'Fn::GetStackOutput': {
      const { StackName, OutputName } = argument as JsonObject;
      return output((from, outputName) => from.name === StackName && outputName === OutputName);
    }
    case 'Fn::FindInMap':
      return Mappings[flat(first) as string]?.[flat(second) as string]?.[flat(third) as string] ?? UNKNOWN;
    case 'Fn::If':
      return flat(flat(Conditions[first as string]) ? second : third);
    case 'Fn::Equals':
      return isDeepStrictEqual(flat(first), flat(second));
    case 'Fn::Not':
      return !flat(first);
    case 'Fn::And':
      return (flat(argument) as Json[]).every(Boolean);
    case 'Fn::Or':
      return (flat(argument) as Json[]).some(Boolean);
    default:
      if (name === 'Condition' && !others.length && typeof argument === 'string')
        return flat(Conditions[argument]);
      if (name.startsWith('Fn::') && !/^Fn::(Join|Select|Split)$/.test(name)) return UNKNOWN;
      return Object.fromEntries(
        Object.entries(value).flatMap(([key, inner]) => {
          const result = flat(inner);
          return result === undefined ? [] : [[key, result]];
        }),
      );
  }
}

function resourcesOf(stack: AppStack, stacks: readonly AppStack[]): [string, RawResource][] {
  return Object.entries(stack.template.Resources ?? {}).flatMap(
    ([id, { Type, Condition, Properties = {}, Metadata }]) => {
      if (Condition && !flattenValue({ Condition }, stack, stacks)) return [];
      const asset = Metadata?.['aws:asset:path'];
      const resource: RawResource = {
        // A global table's keys and indexes are written as a plain table's are.
        Type: Type.replace('::GlobalTable', '::Table'),
        Properties: flattenValue(Properties, stack, stacks) as JsonObject,
        Metadata: {
          ...Metadata,
          ...(typeof asset === 'string' && { 'aws:asset:path': resolve(stack.directory, asset) }),
        },
      };
      return [[prefixOf(stack, stacks) + id, resource]];
    },
  );
}

export function flatten(stacks: readonly AppStack[]): RawTemplate {
  return { Resources: Object.fromEntries(stacks.flatMap((stack) => resourcesOf(stack, stacks))) };
}
