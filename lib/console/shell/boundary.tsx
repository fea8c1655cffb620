import { Component, type ReactNode } from 'react';
import { Page } from '../parts/page.tsx';
import { Failure } from '../parts/states.tsx';

/** A page that cannot be drawn leaves the rest of the console working. */
export class Boundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    if (!this.state.error) return this.props.children;
    return (
      <Page title="This page cannot be shown">
        <Failure error={this.state.error} retry={() => location.reload()} />
      </Page>
    );
  }
}
