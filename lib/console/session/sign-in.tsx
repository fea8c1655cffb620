import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { placesIn } from '../data/places.ts';
import { Button } from '../parts/button.tsx';
import { TextField } from '../parts/fields.tsx';
import { Form } from '../parts/form.tsx';
import { Icon } from '../parts/icon.tsx';
import { Notice } from '../parts/notice.tsx';
import { useTitle } from '../parts/page.tsx';
import { messageOf } from '../text/errors.ts';
import { identify, keyRefusal } from './identity.ts';
import { signIn } from './key.ts';

interface Props {
  readonly notice?: string | undefined;
  /** The namespace of a key that is still good. */
  readonly home?: string;
}

/** It leaves the address alone, so signing in leads to the page that was asked for. */
export function SignIn({ notice, home }: Props): ReactNode {
  const [key, setKey] = useState('');
  const [error, setError] = useState<string>();
  const [busy, setBusy] = useState(false);
  useTitle('Sign in');
  const submit = (): void => {
    if (!key.trim()) return setError('Paste a key.');
    setBusy(true);
    void identify(key.trim())
      .then(
        () => signIn(key.trim()),
        (cause: unknown) => setError(keyRefusal(cause) ?? messageOf(cause)),
      )
      .finally(() => setBusy(false));
  };
  return (
    <main className="gate">
      <Form className="card sign-in" onSubmit={submit}>
        <h1 className="brand">
          <Icon name="logo" /> Sign in to Hookwheel
        </h1>
        {notice && !error && (
          <Notice tone="warn">
            {notice} {home && <Link href={placesIn(home).overview}>Go to {home}</Link>}
          </Notice>
        )}
        <TextField
          label="API key"
          type="password"
          autoFocus
          value={key}
          onChange={setKey}
          error={error}
          hint="A root, manage or read key. It stays in this tab until you close it."
        />
        <Button kind="primary" type="submit" busy={busy}>
          Sign in
        </Button>
        <p className="muted small">
          Locally, <code>npm start</code> prints a link that signs in. For a deployed stack, run{' '}
          <code>hookwheel console</code>.
        </p>
      </Form>
    </main>
  );
}
