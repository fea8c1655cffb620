import { recall, remember } from '../data/storage.ts';

export function lastNamespace(): string | null {
  return recall('localStorage', 'namespace');
}

export function rememberNamespace(namespace: string): void {
  remember('localStorage', 'namespace', namespace);
}
