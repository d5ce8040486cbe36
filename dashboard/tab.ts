/**
 * What a tab keeps: the API key, and what its pages remember. All of it belongs to one sign-in, so the next person at
 * the tab finds none of it, even by going back.
 */
const PREFIX = "siteq.";

export function kept(name: string): string | undefined {
  return sessionStorage.getItem(PREFIX + name) ?? undefined;
}

/** If there is no room for the value, the name is left with none. */
export function keep(name: string, value: string): void {
  try {
    sessionStorage.setItem(PREFIX + name, value);
  } catch {
    sessionStorage.removeItem(PREFIX + name);
  }
}

export function apiKey(): string | undefined {
  return kept("apiKey");
}

/** Ends the sign-in, and begins another. */
export function setApiKey(key: string | null): void {
  for (const name of Object.keys(sessionStorage)) if (name.startsWith(PREFIX)) sessionStorage.removeItem(name);
  sessionStorage.setItem(`${PREFIX}signIn`, String(Math.random()));
  if (key !== null) sessionStorage.setItem(`${PREFIX}apiKey`, key);
}

/** What `remember` left at this entry of the browser's history. No script can clear other entries, so each is marked. */
export function remembered<Value>(name: string): Value | undefined {
  return history.state?.signIn === kept("signIn") ? history.state?.values?.[name] : undefined;
}

/** Leaves a value for Back and for a reload. An `address` takes the place of the entry's own. */
export function remember(name: string, value: unknown, address?: string): void {
  const signIn = kept("signIn");
  const others = history.state?.signIn === signIn ? history.state?.values : {};
  history.replaceState({ signIn, values: { ...others, [name]: value } }, "", address);
}

/**
 * The back/forward cache brings a page back whole, with its content and its key. So a page is hidden as it goes in, and
 * is loaded afresh if it comes out under another sign-in.
 */
export function guardAgainstReturn(): void {
  let signIn: string | undefined;
  addEventListener("pagehide", () => {
    signIn = kept("signIn");
    document.body.hidden = true;
  });
  addEventListener("pageshow", ({ persisted }) => {
    document.body.hidden = false;
    if (!persisted || signIn === kept("signIn")) return;
    document.body.replaceChildren();
    location.reload();
  });
}
