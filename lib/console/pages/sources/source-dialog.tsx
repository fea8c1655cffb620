import { type ReactNode, useState } from 'react';
import {
  NotFoundError,
  type Provider,
  type Source,
  type SourceInput,
  ValidationError,
} from '../../../client/index.ts';
import { ID_PATTERN, ID_RULE } from '../../../model/contract/limits.ts';
import { useAction } from '../../data/action.ts';
import { useHelp } from '../../data/help.ts';
import { Button, type Look } from '../../parts/button.tsx';
import { Dialog, DialogButton } from '../../parts/dialog.tsx';
import { type Choices, SelectField, TextField } from '../../parts/fields.tsx';
import { Failure } from '../../parts/states.tsx';
import { toast, toastWarnings } from '../../parts/toasts.tsx';
import { fieldErrorsOf, messagesAbout } from '../../text/errors.ts';
import { pathText } from '../../text/task.ts';
import { linesOf, pathOf } from '../../text/typed.ts';
import { FIELD_LABELS, PROVIDERS, type SourceField } from './providers.ts';

/** Only the fields that somebody has typed in. */
type Typed = Partial<Record<SourceField | 'description', string>>;

const PROVIDER_CHOICES: Choices = Object.entries(PROVIDERS).map(([id, { label }]) => [id, label]);

function isSecret(field: string): field is 'secret' | 'previousSecret' {
  return field === 'secret' || field === 'previousSecret';
}

function textOf(source: Source | undefined, field: keyof Typed): string {
  if (!source || isSecret(field)) return '';
  return field === 'topicArns' ? (source.topicArns?.join('\n') ?? '') : pathText(source[field] ?? '');
}

function valueOf(field: string, text: string): unknown {
  if (!text) return isSecret(field) ? undefined : null;
  if (field === 'topicArns') return linesOf(text);
  return field.endsWith('Path') ? pathOf(text) : text;
}

/** A PUT replaces the whole source, so what was read goes back with the changes laid over it. */
function inputOf(source: Source | undefined, provider: Provider, typed: Typed): SourceInput {
  const {
    id: _id,
    namespace: _namespace,
    url: _url,
    createdAt: _created,
    updatedAt: _updated,
    lastRejection: _rejection,
    ...kept
  } = source ?? {};
  const taken: readonly string[] = ['description', ...PROVIDERS[provider].fields];
  const changes = Object.entries(typed).filter(([field]) => taken.includes(field));
  return {
    ...kept,
    ...Object.fromEntries(changes.map(([field, text]) => [field, valueOf(field, text)])),
    provider,
  };
}

function badId(message: string): ValidationError {
  return new ValidationError({ status: 422, detail: message, errors: [{ path: 'id', message }] });
}

function SourceDialog({ source, close }: { source: Source | undefined; close: () => void }): ReactNode {
  const help = useHelp('SourceInput');
  const [id, setId] = useState(source?.id ?? '');
  const [provider, setProvider] = useState<Provider>(source?.provider ?? 'stripe');
  const [typed, setTyped] = useState<Typed>({});
  const action = useAction(
    async (client, namespace) => {
      if (!ID_PATTERN.test(id)) throw badId(ID_RULE);
      const isTaken = (): Promise<boolean> =>
        client.getSource({ namespace, id }).then(
          () => true,
          (error: unknown) => (error instanceof NotFoundError ? false : Promise.reject(error)),
        );
      if (!source && (await isTaken())) throw badId('is the id of another source');
      return client.putSource({ ...inputOf(source, provider, typed), namespace, id });
    },
    (saved) => {
      close();
      toast(`Saved the source ${id}.`);
      toastWarnings(saved.warnings);
    },
  );
  const errors = fieldErrorsOf(action.error);
  const { fields } = PROVIDERS[provider];
  const bind = (
    field: keyof Typed,
  ): { value: string; onChange: (text: string) => void; error: string | undefined } => ({
    value: typed[field] ?? textOf(source, field),
    onChange: (text) => setTyped({ ...typed, [field]: text }),
    error: messagesAbout(errors, field),
  });
  const buttons = (
    <>
      <Button onClick={close}>Back</Button>
      <Button type="submit" kind="primary" busy={action.isPending}>
        {source ? 'Save source' : 'Add source'}
      </Button>
    </>
  );
  return (
    <Dialog
      title={source ? `Edit ${source.id}` : 'New source'}
      onClose={close}
      onSubmit={action.mutate}
      buttons={buttons}
    >
      {!source && (
        <div className="field-row">
          <TextField
            label="Id"
            mono
            placeholder="billing"
            value={id}
            onChange={setId}
            error={messagesAbout(errors, 'id')}
            hint="The names of its events start with it."
          />
          <SelectField
            label="Provider"
            choices={PROVIDER_CHOICES}
            value={provider}
            onChange={(value) => setProvider(value as Provider)}
          />
        </div>
      )}
      {fields.map((field) => (
        <TextField
          key={field}
          label={FIELD_LABELS[field]}
          mono
          type={isSecret(field) ? 'password' : 'text'}
          rows={field === 'topicArns' ? 2 : undefined}
          placeholder={source && field === 'secret' ? 'Unchanged' : undefined}
          hint={field === 'secret' ? 'What the provider signs with. It is never shown again.' : help(field)}
          {...bind(field)}
        />
      ))}
      <TextField label="Description" {...bind('description')} />
      {action.error && !messagesAbout(errors, 'id', 'description', ...fields) && (
        <Failure error={action.error} />
      )}
    </Dialog>
  );
}

export function EditSourceButton({ source, ...look }: Look & { source?: Source }): ReactNode {
  return (
    <DialogButton
      icon={source ? 'edit' : 'plus'}
      {...look}
      dialog={(close) => <SourceDialog source={source} close={close} />}
    />
  );
}
