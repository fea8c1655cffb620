import { ID_PATTERN } from '../../model/contract/limits.ts';
import { placesIn } from '../data/places.ts';
import { signIn } from './key.ts';

/** Signs in from `#key=KEY&namespace=NAME`, and takes that out of the address and so out of the history. */
export function takeKeyFromAddress(): void {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const key = fragment.get('key');
  if (key === null) return;
  const namespace = fragment.get('namespace') ?? '';
  const page = ID_PATTERN.test(namespace)
    ? placesIn(namespace).overview
    : location.pathname + location.search;
  history.replaceState(null, '', page);
  if (key) signIn(key);
}
