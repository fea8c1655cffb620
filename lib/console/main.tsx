import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { App } from './app.tsx';
import { cache } from './data/cache.ts';
import { takeKeyFromAddress } from './session/link.ts';
import { applyTheme, storedTheme } from './shell/theme.ts';

takeKeyFromAddress();
addEventListener('hashchange', takeKeyFromAddress);
applyTheme(storedTheme());

createRoot(document.getElementById('root') ?? document.body).render(
  <QueryClientProvider client={cache}>
    <App />
  </QueryClientProvider>,
);
