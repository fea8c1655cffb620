import type { ReactNode } from 'react';
import type { ApiKey } from '../../../client/index.ts';
import { useList } from '../../data/list.ts';
import { ConfirmButton } from '../../parts/confirm.tsx';
import { DialogButton } from '../../parts/dialog.tsx';
import { Card } from '../../parts/page.tsx';
import { Empty } from '../../parts/states.tsx';
import { Clipped, PagedTable } from '../../parts/table.tsx';
import { Ago } from '../../parts/time.tsx';
import { NewKeyDialog } from './new-key.tsx';

function DeleteKey({ apiKey: { id, description, role } }: { apiKey: ApiKey }): ReactNode {
  return (
    <ConfirmButton
      kind="quiet"
      small
      icon="trash"
      label={`Delete the key ${description ?? id}`}
      question={{
        title: `Delete the ${role} key ${description ?? id}?`,
        text: 'It stops working within a minute. This cannot be undone.',
        verb: 'Delete',
        danger: true,
        act: (client, namespace) => client.deleteKey({ namespace, id }),
        done: 'The key is deleted.',
      }}
    />
  );
}

export function Keys(): ReactNode {
  const list = useList(['keys'], (client, query) => client.fetchKeys(query));
  const create = (
    <DialogButton small icon="plus" dialog={(close) => <NewKeyDialog close={close} />}>
      New key
    </DialogButton>
  );
  return (
    <Card title="API keys" flush actions={create}>
      <PagedTable
        label="API keys"
        list={list}
        empty={
          <Empty title="No keys yet">Give each service or person a key that opens only this namespace.</Empty>
        }
        keyOf={({ id }) => id}
        columns={[
          {
            title: 'Description',
            kind: 'lead',
            cell: ({ description }) => <Clipped className="name" text={description ?? 'No description'} />,
          },
          { title: 'Role', width: '6rem', cell: ({ role }) => <span className="tag">{role}</span> },
          {
            title: 'Id',
            width: '30%',
            kind: 'extra',
            cell: ({ id }) => <Clipped className="mono muted" text={id} />,
          },
          {
            title: 'Created',
            width: '7rem',
            kind: 'number',
            cell: ({ createdAt }) => <Ago time={createdAt} />,
          },
          {
            title: 'Expires',
            width: '7rem',
            kind: 'number',
            cell: ({ expiresAt }) => (expiresAt ? <Ago time={expiresAt} /> : 'Never'),
          },
          { title: 'Actions', width: '3.5rem', kind: 'tools', cell: (key) => <DeleteKey apiKey={key} /> },
        ]}
      />
    </Card>
  );
}
