/** Where the api function serves the web console. */
export const CONSOLE_PATH = '/console';

/** They lie beside the api function's own code. */
export const CONSOLE_FILES = { script: 'console.js', style: 'console.css' } as const;

/** Opens the console signed in. The key is in the fragment, which a browser sends to no server. */
export function signInLink(apiUrl: string, key: string, namespace?: string): string {
  return `${apiUrl}${CONSOLE_PATH}#key=${encodeURIComponent(key)}${namespace ? `&namespace=${namespace}` : ''}`;
}
