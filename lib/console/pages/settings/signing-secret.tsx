import { type ReactNode, useState } from 'react';
import { useAction } from '../../data/action.ts';
import { useRead } from '../../data/read.ts';
import { Button } from '../../parts/button.tsx';
import { Copyable } from '../../parts/copy.tsx';
import { Dialog, DialogButton } from '../../parts/dialog.tsx';
import { TextField } from '../../parts/fields.tsx';
import { Card } from '../../parts/page.tsx';
import { Failure, Loaded } from '../../parts/states.tsx';
import { toast } from '../../parts/toasts.tsx';
import { fieldErrorsOf, messagesAbout } from '../../text/errors.ts';

function RotateDialog({ close }: { close: () => void }): ReactNode {
  const [overlap, setOverlap] = useState('24h');
  const action = useAction(
    (client, namespace) => client.rotateSecret({ namespace, overlap }),
    () => {
      close();
      toast('There is a new signing secret.');
    },
  );
  const error = messagesAbout(fieldErrorsOf(action.error), 'overlap');
  const buttons = (
    <>
      <Button onClick={close}>Back</Button>
      <Button type="submit" kind="danger" busy={action.isPending}>
        Rotate
      </Button>
    </>
  );
  return (
    <Dialog title="Rotate the signing secret?" onClose={close} onSubmit={action.mutate} buttons={buttons}>
      <p>
        Deliveries carry both signatures during the overlap. After it, a receiver that still has the old
        secret will refuse them.
      </p>
      <TextField
        label="Overlap"
        value={overlap}
        onChange={setOverlap}
        error={error}
        hint="Such as `1h` or `7d`."
      />
      {action.error && !error && <Failure error={action.error} />}
    </Dialog>
  );
}

function Secret(): ReactNode {
  const read = useRead(['secret'], (client, namespace) => client.getSecret({ namespace }), { forget: true });
  return (
    <Loaded read={read} rows={1}>
      {({ secret }) => <Copyable boxed text={secret} what="the signing secret" />}
    </Loaded>
  );
}

/** The secret is not even fetched until somebody asks to see it. */
export function SigningSecret(): ReactNode {
  const [shown, setShown] = useState(false);
  const actions = (
    <>
      <Button small onClick={() => setShown(!shown)}>
        {shown ? 'Hide' : 'Reveal'}
      </Button>
      <DialogButton small icon="retry" dialog={(close) => <RotateDialog close={close} />}>
        Rotate
      </DialogButton>
    </>
  );
  return (
    <Card title="Signing secret" actions={actions}>
      <div className="stack">
        <p className="muted">
          Receivers check each delivery's signature with this secret, using any Standard Webhooks library.
        </p>
        {shown ? (
          <Secret />
        ) : (
          <span className="copyable boxed mono muted">whsec_••••••••••••••••••••••••</span>
        )}
      </div>
    </Card>
  );
}
