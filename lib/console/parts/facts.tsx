import type { ReactNode } from 'react';
import type { HeaderMap } from '../../client/index.ts';

export type Fact = readonly [name: string, value: ReactNode];

/** A fact with no value is left out. */
export function Facts({ facts, mono }: { facts: readonly Fact[]; mono?: boolean }): ReactNode {
  return (
    <dl className={mono ? 'facts headers mono' : 'facts'}>
      {facts
        .filter(([, value]) => Boolean(value) || value === 0)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function Headers({ headers }: { headers: HeaderMap | null | undefined }): ReactNode {
  const facts = Object.entries(headers ?? {}).map(([name, value]): Fact => [name, value || ' ']);
  return facts.length > 0 && <Facts mono facts={facts} />;
}
