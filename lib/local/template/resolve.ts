import { unsupported } from '../errors.ts';
import { type Endpoints, identify, type Identity, isInert, isRun, PSEUDO_PARAMETERS } from './identity.ts';
import {
  isJsonObject,
  type Json,
  type PropertiesByType,
  type RawResource,
  type RawTemplate,
  type Resource,
  type ResourceType,
} from './resources.ts';

export interface Template {
  all<T extends ResourceType>(type: T): Resource<T>[];
  readonly outputs: Readonly<Record<string, string>>;
  /** Resolves the intrinsics in any part of the raw template, such as a role's policy. */
  resolve(value: Json): Json;
}

/** Gives each resource a local identity and works out the template's intrinsic functions. */
export function resolveTemplate(raw: RawTemplate, endpoints: Endpoints): Template {
  /** The name that the template gives a resource, or else its logical id. */
  function nameOf(logicalId: string, { Type, Properties = {} }: RawResource): string {
    const given = Properties.Name ?? Properties[`${Type.split('::').at(-1)}Name`];
    if (given !== undefined) return resolve(given) as string;
    if (Properties.FifoQueue ?? Properties.FifoTopic) return `${logicalId}.fifo`;
    // Buckets have the tightest rules: lower case, and 63 characters.
    return Type === 'AWS::S3::Bucket' ? logicalId.slice(-63).toLowerCase() : logicalId;
  }

  function identityOf(logicalId: string): Identity | undefined {
    const resource = raw.Resources[logicalId];
    if (!resource) return undefined;
    const { Type, LeftOut } = resource;
    if (!isRun(Type) && !isInert(Type) && !LeftOut) throw unsupported(logicalId, `the resource type ${Type}`);
    return identify(Type, nameOf(logicalId, resource), endpoints);
  }

  function ref(name: string): string {
    const value = identityOf(name)?.ref ?? PSEUDO_PARAMETERS[name];
    if (value === undefined) throw unsupported(name, 'a reference to it');
    return value;
  }

  function attribute(logicalId: string, name: string): string {
    const identity = identityOf(logicalId);
    // An app's variables and policies may hold any attribute of anything, and most are never used here.
    return (name === 'Arn' ? identity?.arn : identity?.attributes?.[name]) ?? `${logicalId}.${name}`;
  }

  function substitute(text: string, variables: Record<string, string> = {}): string {
    return text.replace(/\$\{(!?)([^}]+)\}/g, (_, literal: string, name: string) => {
      if (literal) return `\${${name}}`;
      const [logicalId = '', field] = name.split('.');
      return variables[name] ?? (field ? attribute(logicalId, field) : ref(name));
    });
  }

  function intrinsic(name: string, argument: Json): Json {
    switch (name) {
      case 'Ref':
        return ref(argument as string);
      case 'Fn::GetAtt':
        return attribute(...(argument as [string, string]));
      case 'Fn::Sub':
        return substitute(...([argument].flat() as [string, Record<string, string>?]));
      case 'Fn::Join': {
        const [separator, parts] = argument as [string, string[]];
        return [parts].flat().join(separator);
      }
      case 'Fn::Split': {
        const [separator, text] = argument as [string, string];
        return text.split(separator);
      }
      case 'Fn::Select': {
        const [index, items] = argument as [number, Json[]];
        return [items].flat()[index] ?? '';
      }
      default:
        throw unsupported('the template', name);
    }
  }

  function resolve(value: Json): Json {
    if (Array.isArray(value)) return value.map(resolve);
    if (!isJsonObject(value)) return value;
    const entries = Object.entries(value).map(([key, inner]) => [key, resolve(inner)] as const);
    const [only] = entries.length === 1 ? entries : [];
    return only && /^(Ref$|Fn::)/.test(only[0]) ? intrinsic(...only) : Object.fromEntries(entries);
  }

  Object.keys(raw.Resources).forEach(identityOf);
  return {
    resolve,
    all: <T extends ResourceType>(type: T): Resource<T>[] =>
      Object.entries(raw.Resources)
        .filter(([, resource]) => resource.Type === type && !resource.LeftOut)
        .map(([logicalId, resource]) => {
          if (resource.Condition) throw unsupported(logicalId, 'a Condition');
          return {
            logicalId,
            name: nameOf(logicalId, resource),
            arn: attribute(logicalId, 'Arn'),
            ref: ref(logicalId),
            metadata: resource.Metadata ?? {},
            properties: resolve(resource.Properties ?? {}) as PropertiesByType[T],
          };
        }),
    outputs: Object.fromEntries(
      Object.entries(raw.Outputs ?? {}).map(([name, { Value }]) => [name, resolve(Value) as string]),
    ),
  };
}
