import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { navigate } from 'wouter/use-browser-location';
import { ID_PATTERN, ID_RULE } from '../../model/contract/limits.ts';
import { placesIn } from '../data/places.ts';
import { useRead } from '../data/read.ts';
import { Button } from '../parts/button.tsx';
import { Dialog } from '../parts/dialog.tsx';
import { TextField } from '../parts/fields.tsx';
import { Loaded } from '../parts/states.tsx';
import { useSession } from '../session/session.ts';
import { capitalized } from '../text/errors.ts';

const MOST_SHOWN = 50;

export function NamespaceDialog({ close }: { close: () => void }): ReactNode {
  const { namespace } = useSession();
  const [text, setText] = useState('');
  const read = useRead(['namespaces'], async (client) =>
    (await client.fetchNamespaces({ limit: 1000 })).items.map(({ id }) => id),
  );
  const found = (read.data ?? []).filter((id) => id.toLowerCase().includes(text.toLowerCase()));
  const isValid = ID_PATTERN.test(text);
  const open = (): void => {
    const id = found.includes(text) ? text : (found[0] ?? (isValid ? text : undefined));
    if (!id) return;
    close();
    navigate(placesIn(id).overview);
  };
  const choice = (id: string, note: string): ReactNode => (
    <li key={id}>
      <Link href={placesIn(id).overview} onClick={close}>
        {id} <span className="muted">{note}</span>
      </Link>
    </li>
  );
  return (
    <Dialog
      title="Switch namespace"
      onClose={close}
      onSubmit={open}
      buttons={<Button onClick={close}>Close</Button>}
    >
      <TextField
        label="Find a namespace"
        value={text}
        onChange={setText}
        error={text && !isValid && !found.length ? capitalized(ID_RULE) : undefined}
        hint="A namespace exists once it is used, so a new name works too."
      />
      <Loaded read={read}>
        {() => (
          <ul className="choices">
            {found.slice(0, MOST_SHOWN).map((id) => choice(id, id === namespace ? 'current' : ''))}
            {isValid && !found.includes(text) && choice(text, 'open by name')}
          </ul>
        )}
      </Loaded>
    </Dialog>
  );
}
