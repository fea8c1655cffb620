/** What the construct hands to its custom resource, and what of that is stored. None of it is a secret's value. */

export const DECLARED_RESOURCE_TYPES = {
  task: 'Custom::HookwheelTask',
  source: 'Custom::HookwheelSource',
  destination: 'Custom::HookwheelDestination',
} as const;

export type DeclaredKind = keyof typeof DECLARED_RESOURCE_TYPES;

/** CloudFormation turns every number and flag of a custom resource into text, so the settings travel as JSON. */
export interface DeclaredProperties {
  readonly Kind: DeclaredKind;
  readonly Namespace: string;
  readonly Id: string;
  readonly Owner: string;
  readonly Adopt?: 'true' | undefined;
  readonly Settings: string;
  /** A list of `PlacedSecret`. */
  readonly Secrets?: string | undefined;
  /** Never read. It has the resource applied again when the stack moves to a restored table. */
  readonly Table: string;
}

/** A value in Secrets Manager. */
export interface SecretReference {
  /** The secret's ARN or its name. */
  readonly id: string;
  readonly jsonField?: string | undefined;
  readonly prefix?: string | undefined;
  readonly versionId?: string | undefined;
}

export interface PlacedSecret extends SecretReference {
  /** The field that the value is for, and for `requestHeaders` the header. */
  readonly field: string;
  readonly header?: string | undefined;
}

export const DESTINATION_TYPES = ['queue', 'topic', 'bus', 'function', 'state-machine'] as const;
export type DestinationType = (typeof DESTINATION_TYPES)[number];

export interface DestinationSettings {
  readonly type: DestinationType;
  readonly arn: string;
  readonly queueUrl?: string | undefined;
  /** Of the events that a bus gets. */
  readonly source?: string | undefined;
  readonly detailType?: string | undefined;
}

/** The local host sets this context key, and the functions then list the files of their rules or caller under it. */
export const PLUGIN_SOURCES = 'hookwheel:plugin-sources';

/** With this one an app keeps the custom resource's function, which the host needs to delete the last declared task. */
export const KEEP_DECLARER = 'hookwheel:keep-declarer';
