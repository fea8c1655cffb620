/** Which construct a resource of the template came from. */
import { BUNDLE_NAMES, type BundleName } from '../../model/deployment/functions.ts';
import type { RawResource } from './resources.ts';

export function pathOf({ Metadata }: Pick<RawResource, 'Metadata'>): string {
  const path = Metadata?.['aws:cdk:path'];
  return typeof path === 'string' ? path : '';
}

/** By its description, since an app may give a function of its own any path. */
export function hookwheelFunctionOf({ Description }: { readonly Description?: unknown } = {}):
  BundleName | undefined {
  return BUNDLE_NAMES.find(
    (name) => typeof Description === 'string' && Description.startsWith(`Hookwheel ${name}: `),
  );
}
