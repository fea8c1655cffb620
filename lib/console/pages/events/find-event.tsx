import { type ReactNode, useState } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { NotFoundError } from '../../../client/index.ts';
import { useAction } from '../../data/action.ts';
import { Button } from '../../parts/button.tsx';
import { Dialog, DialogButton } from '../../parts/dialog.tsx';
import { TextField } from '../../parts/fields.tsx';
import { useSession } from '../../session/session.ts';

function FindDialog({ close }: { close: () => void }): ReactNode {
  const { places } = useSession();
  const [text, setText] = useState('');
  const { mutate, error, isPending } = useAction(
    async (client, namespace) => {
      const id = text.trim();
      try {
        return places.event((await client.getEvent({ namespace, id })).id);
      } catch (cause) {
        if (!(cause instanceof NotFoundError)) throw cause;
        return places.delivery((await client.getDelivery({ namespace, id })).id);
      }
    },
    (place) => navigate(place),
  );
  const buttons = (
    <>
      <Button onClick={close}>Back</Button>
      <Button type="submit" kind="primary" busy={isPending}>
        Open
      </Button>
    </>
  );
  return (
    <Dialog title="Find by id" onClose={close} onSubmit={mutate} buttons={buttons}>
      <TextField
        label="Id of an event or a delivery"
        mono
        value={text}
        onChange={setText}
        error={
          error instanceof NotFoundError
            ? 'No event or delivery in this namespace has that id.'
            : error?.message
        }
        hint="A sender gets the event's id in its answer, and a receiver gets the delivery's as `webhook-id`."
      />
    </Dialog>
  );
}

export function FindEventButton(): ReactNode {
  return (
    <DialogButton icon="search" dialog={(close) => <FindDialog close={close} />}>
      Find by id
    </DialogButton>
  );
}
