/** From a key to a namespace's pages: sign in, learn the role, and choose the namespace. */
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useMemo } from 'react';
import { Redirect, Route, Switch } from 'wouter';
import type { HookwheelClient, Identity } from '../client/index.ts';
import { CONSOLE_PATH } from '../model/deployment/console.ts';
import { placesIn } from './data/places.ts';
import { Failure, Loading } from './parts/states.tsx';
import { Toasts } from './parts/toasts.tsx';
import { clientFor, identify } from './session/identity.ts';
import { useStoredKey } from './session/key.ts';
import { SessionContext, sessionOf } from './session/session.ts';
import { SignIn } from './session/sign-in.tsx';
import { lastNamespace } from './shell/last-namespace.ts';
import { Shell } from './shell/shell.tsx';

interface Access {
  readonly client: HookwheelClient;
  readonly identity: Identity;
}

/** Asks again as the key runs out. The server's clock decides, and a browser's may be wrong. */
function recheckMs(identity: Identity | undefined): number | false {
  if (!identity?.expiresAt) return false;
  return Math.min(Math.max(Date.parse(identity.expiresAt) - Date.now(), 2000), 60_000);
}

function FirstNamespace({ client }: Pick<Access, 'client'>): ReactNode {
  const { data, isPending } = useQuery({
    queryKey: ['first namespace'],
    queryFn: async () => (await client.fetchNamespaces({ limit: 1000 })).items.map(({ id }) => id),
  });
  if (isPending) return <Loading />;
  const first = [lastNamespace(), 'default'].find((id) => id && data?.includes(id)) ?? data?.[0];
  return <Redirect replace to={placesIn(first ?? 'default').overview} />;
}

function InNamespace({ client, identity, namespace }: Access & { namespace: string }): ReactNode {
  const session = useMemo(() => sessionOf(client, identity, namespace), [client, identity, namespace]);
  if (identity.namespace && identity.namespace !== namespace)
    return (
      <SignIn
        notice={`This page is in “${namespace}”, and your key opens only “${identity.namespace}”.`}
        home={identity.namespace}
      />
    );
  return (
    <SessionContext value={session}>
      <Shell key={namespace} />
    </SessionContext>
  );
}

function SignedIn({ apiKey }: { apiKey: string }): ReactNode {
  const { data, error, refetch } = useQuery({
    queryKey: ['identity'],
    queryFn: () => identify(apiKey),
    refetchInterval: (query) => recheckMs(query.state.data),
  });
  const client = useMemo(() => data && clientFor(apiKey), [apiKey, data]);
  if (!data || !client)
    return <main className="gate">{error ? <Failure error={error} retry={refetch} /> : <Loading />}</main>;
  return (
    <Switch>
      <Route path={`${CONSOLE_PATH}/:namespace/*?`}>
        {({ namespace }) => <InNamespace client={client} identity={data} namespace={namespace} />}
      </Route>
      <Route>
        {data.namespace ? (
          <Redirect replace to={placesIn(data.namespace).overview} />
        ) : (
          <FirstNamespace client={client} />
        )}
      </Route>
    </Switch>
  );
}

export function App(): ReactNode {
  const { key, notice } = useStoredKey();
  return (
    <>
      {key ? <SignedIn key={key} apiKey={key} /> : <SignIn notice={notice} />}
      <Toasts />
    </>
  );
}
