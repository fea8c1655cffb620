import { type ReactNode, useEffect, useRef } from 'react';
import { useLocation } from 'wouter';
import { unreachable } from '../data/connection.ts';
import { useStore } from '../data/store.ts';
import { DialogOutlet } from '../parts/dialog.tsx';
import { Notice } from '../parts/notice.tsx';
import { useSession } from '../session/session.ts';
import { Boundary } from './boundary.tsx';
import { rememberNamespace } from './last-namespace.ts';
import { Routes } from './routes.tsx';
import { Sidebar } from './sidebar.tsx';

function ConnectionNotice(): ReactNode {
  return (
    useStore(unreachable) && (
      <Notice tone="warn" urgent>
        Hookwheel cannot be reached, so what is shown may be out of date.
      </Notice>
    )
  );
}

export function Shell(): ReactNode {
  const { namespace } = useSession();
  const [path] = useLocation();
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);
  useEffect(() => rememberNamespace(namespace), [namespace]);
  // As after loading a page, the keyboard and a screen reader start at the top of the new one.
  useEffect(() => {
    if (shownPath.current === path) return;
    shownPath.current = path;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [path]);
  return (
    <div className="shell">
      <a href="#main" className="button skip">
        Skip to the content
      </a>
      <Sidebar />
      <main id="main" ref={main} tabIndex={-1}>
        <ConnectionNotice />
        <Boundary key={path}>
          <Routes />
          <DialogOutlet />
        </Boundary>
      </main>
    </div>
  );
}
