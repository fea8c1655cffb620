import type { ReactNode } from 'react';
import { Icon } from './icon.tsx';

interface Props {
  readonly holds: boolean;
  readonly criterion: string;
  readonly found: string | undefined;
}

/** One criterion of a condition, beside what an event had there. It belongs in a list. */
export function Finding({ holds, criterion, found }: Props): ReactNode {
  return (
    <li className="finding">
      <span className={holds ? 'good-text' : 'bad-text'} role="img" aria-label={holds ? 'Holds' : 'Fails'}>
        <Icon name={holds ? 'check' : 'close'} />
      </span>
      <div>
        <span className="mono">{criterion}</span>
        {found !== undefined && (
          <span className="muted">
            Found <strong className="mono">{found}</strong>
          </span>
        )}
      </div>
    </li>
  );
}
