import { type ReactNode, useState } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { parseJson, type Task, ValidationError } from '../../../client/index.ts';
import { useAction } from '../../data/action.ts';
import { Button, type Look } from '../../parts/button.tsx';
import { Dialog, DialogButton } from '../../parts/dialog.tsx';
import { CheckField, TextField } from '../../parts/fields.tsx';
import { Failure } from '../../parts/states.tsx';
import { toastWarnings } from '../../parts/toasts.tsx';
import { useSession } from '../../session/session.ts';
import { fieldErrorsOf, messageOf, messagesAbout } from '../../text/errors.ts';
import { sampleEventName } from '../../text/task.ts';

function bodyOf(text: string): unknown {
  try {
    return text.trim() ? parseJson(text) : undefined;
  } catch (error) {
    const errors = [{ path: 'requestBody', message: `is not JSON: ${messageOf(error)}` }];
    throw new ValidationError({ status: 422, detail: 'The body is not JSON.', errors });
  }
}

function SendDialog({ task, close }: { task: Task | undefined; close: () => void }): ReactNode {
  const { places } = useSession();
  const [name, setName] = useState(task ? sampleEventName(task) : '');
  const [forkId, setForkId] = useState(task?.forkId ?? '');
  const [body, setBody] = useState('{\n  "test": true\n}');
  const [alone, setAlone] = useState(true);
  const action = useAction(
    async (client, namespace) => {
      const event = { namespace, forkId: forkId || undefined, requestBody: bodyOf(body) };
      return client.trigger(
        task && alone
          ? { ...event, id: task.id, eventPattern: name || undefined }
          : { ...event, eventPattern: name },
      );
    },
    ({ id, warnings }) => {
      close();
      toastWarnings(warnings);
      navigate(places.event(id));
    },
  );
  const errors = fieldErrorsOf(action.error);
  const buttons = (
    <>
      <Button onClick={close}>Back</Button>
      <Button type="submit" kind="primary" icon="delivery" busy={action.isPending}>
        Send and follow
      </Button>
    </>
  );
  return (
    <Dialog
      title={task ? `Send a test event to ${task.id}` : 'Send an event'}
      onClose={close}
      onSubmit={action.mutate}
      buttons={buttons}
    >
      <div className="field-row">
        <TextField
          label="Event name"
          mono
          placeholder="order.paid"
          value={name}
          onChange={setName}
          error={messagesAbout(errors, 'eventPattern')}
        />
        <TextField
          label="Fork id"
          mono
          placeholder="Optional"
          value={forkId}
          onChange={setForkId}
          error={messagesAbout(errors, 'forkId')}
        />
      </div>
      <TextField
        label="Body"
        mono
        rows={7}
        value={body}
        onChange={setBody}
        error={messagesAbout(errors, 'requestBody')}
        hint="JSON. This is a real event, and receivers will get it."
      />
      {task && (
        <CheckField
          label="Send it to this task alone"
          value={alone}
          onChange={setAlone}
          hint="Otherwise it goes to every task that matches its name."
        />
      )}
      {action.error && !messagesAbout(errors, 'eventPattern', 'forkId', 'requestBody') && (
        <Failure error={action.error} />
      )}
    </Dialog>
  );
}

export function SendEventButton({ task, ...look }: Look & { task?: Task }): ReactNode {
  return (
    <DialogButton icon="delivery" {...look} dialog={(close) => <SendDialog task={task} close={close} />}>
      {task ? 'Send test event' : 'Send event'}
    </DialogButton>
  );
}
