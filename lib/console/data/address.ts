/** Filters live in the address, so that a view can be reloaded, kept and shared. */
import { useMemo } from 'react';
// The router's own `useSearch` decodes once too often for a value with a percent sign.
import { navigate, useSearch } from 'wouter/use-browser-location';
import { type Query, withQuery } from './places.ts';

export type Address = Readonly<Record<string, string | undefined>>;

function parse(search: string): Address {
  return Object.fromEntries([...new URLSearchParams(search)].filter(([, value]) => value));
}

export function useAddress(): Address {
  const search = useSearch();
  return useMemo(() => parse(search), [search]);
}

export function changeAddress(changes: Query): void {
  navigate(withQuery(location.pathname, { ...parse(location.search), ...changes }), { replace: true });
}
