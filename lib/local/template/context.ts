import { PLUGIN_SOURCES } from '../../model/deployment/declared.ts';

/** What every synth for the local stack is told. */
export const HOST_CONTEXT = {
  // These tell the host which folder holds a function's code, and which construct a resource is.
  'aws:cdk:enable-asset-metadata': true,
  'aws:cdk:enable-path-metadata': true,
  [PLUGIN_SOURCES]: true,
  // `cdk synth` validates the template; here that would only slow the start.
  '@aws-cdk/core:validateAgainstDefaultRules': false,
};
