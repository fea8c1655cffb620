import { type ReactNode, useEffect, useId } from 'react';
import { Link } from 'wouter';

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Hookwheel`;
  }, [title]);
}

interface PageProps {
  readonly title: string;
  readonly trail?: readonly (readonly [label: string, href: string])[];
  readonly badge?: ReactNode;
  readonly subtitle?: ReactNode;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function Page({ title, trail, badge, subtitle, actions, children }: PageProps): ReactNode {
  useTitle(title);
  return (
    <>
      <div className="page-head">
        <div className="page-name">
          {trail && (
            <nav className="trail" aria-label="Breadcrumb">
              {trail.map(([label, href]) => (
                <Link key={href} href={href}>
                  {label}
                </Link>
              ))}
            </nav>
          )}
          <div className="page-title">
            <h1>{title}</h1>
            {badge}
          </div>
          {subtitle && <div className="subtitle">{subtitle}</div>}
        </div>
        <div className="actions">{actions}</div>
      </div>
      {children}
    </>
  );
}

interface CardProps {
  readonly title: string;
  readonly actions?: ReactNode;
  /** Its content runs to its edges, as a table's does. */
  readonly flush?: boolean;
  readonly children: ReactNode;
}

export function Card({ title, actions, flush, children }: CardProps): ReactNode {
  const id = useId();
  return (
    <section className="card" aria-labelledby={id}>
      <div className="card-head">
        <h2 id={id}>{title}</h2>
        <div className="actions">{actions}</div>
      </div>
      <div className={flush ? 'card-flush' : 'card-body'}>{children}</div>
    </section>
  );
}
