import { type ReactNode, useState } from 'react';
import type { NewApiKey, Role } from '../../../client/index.ts';
import { signInLink } from '../../../model/deployment/console.ts';
import { useAction } from '../../data/action.ts';
import { Button } from '../../parts/button.tsx';
import { Copyable } from '../../parts/copy.tsx';
import { Dialog } from '../../parts/dialog.tsx';
import { type Choices, SelectField, TextField } from '../../parts/fields.tsx';
import { Notice } from '../../parts/notice.tsx';
import { Failure } from '../../parts/states.tsx';
import { fieldErrorsOf, messagesAbout } from '../../text/errors.ts';

const ROLES: Readonly<Record<Role, string>> = {
  read: 'Read: sees all but credentials, and changes nothing',
  manage: 'Manage: does anything here but manage keys',
  send: 'Send: only sends events',
  pull: 'Pull: only pulls and acknowledges',
};

const ROLE_CHOICES: Choices = Object.entries(ROLES);

function ShownOnce({ made: { key, role }, close }: { made: NewApiKey; close: () => void }): ReactNode {
  return (
    <Dialog title="Your new key" onClose={close} buttons={<Button type="submit">Done</Button>}>
      <Notice tone="warn">Copy it now. It is not shown again.</Notice>
      <Copyable boxed text={key} what="the key" />
      {(role === 'read' || role === 'manage') && (
        <>
          <p>This link opens the console with it, so share it as you would the key.</p>
          <Copyable boxed text={signInLink(location.origin, key)} what="the sign-in link" />
        </>
      )}
    </Dialog>
  );
}

export function NewKeyDialog({ close }: { close: () => void }): ReactNode {
  const [role, setRole] = useState<Role>('read');
  const [description, setDescription] = useState('');
  const [expiresIn, setExpiresIn] = useState('');
  const action = useAction((client, namespace) =>
    client.createKey({
      namespace,
      role,
      description: description || undefined,
      expiresIn: expiresIn || undefined,
    }),
  );
  if (action.data) return <ShownOnce made={action.data} close={close} />;
  const errors = fieldErrorsOf(action.error);
  const buttons = (
    <>
      <Button onClick={close}>Back</Button>
      <Button type="submit" kind="primary" busy={action.isPending}>
        Create key
      </Button>
    </>
  );
  return (
    <Dialog title="New key" onClose={close} onSubmit={action.mutate} buttons={buttons}>
      <SelectField
        label="Role"
        choices={ROLE_CHOICES}
        value={role}
        onChange={(value) => setRole(value as Role)}
      />
      <TextField
        label="Description"
        placeholder="Who or what will use it"
        value={description}
        onChange={setDescription}
        error={messagesAbout(errors, 'description')}
      />
      <TextField
        label="Expires in"
        placeholder="Never"
        value={expiresIn}
        onChange={setExpiresIn}
        error={messagesAbout(errors, 'expiresIn')}
        hint="Such as `8h` or `30d`."
      />
      {action.error && !messagesAbout(errors, 'description', 'expiresIn') && <Failure error={action.error} />}
    </Dialog>
  );
}
