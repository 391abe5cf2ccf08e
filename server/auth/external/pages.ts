/** The two pages of a sign-in: the one that leaves for the provider, and the one that comes back. */
import { escapeMarkup } from '../../../main/export/markup.ts';
import type { ExternalSettings, Provider } from './settings.ts';

export const ANALYTICS_COOKIE = 'dbedit-oauth-browser';

const ANALYTICS = `{
  timestamp: new Date().toISOString(),
  timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  screen: { width: screen.width, height: screen.height, colorDepth: screen.colorDepth, pixelRatio: devicePixelRatio },
  browser: { userAgent: navigator.userAgent, language: navigator.language, languages: navigator.languages },
  window: { innerWidth, innerHeight }
}`;

/** A JavaScript string that cannot end its script element. */
function literal(text: string): string {
  return JSON.stringify(text).replaceAll('<', '\\u003c');
}

function page({ SignInHtmlTemplate }: ExternalSettings, { name }: Provider, script: string, onward: string): string {
  const content = `<script>\n${script}\nlocation.replace(${literal(onward)});\n</script><noscript><a href="${escapeMarkup(onward)}">Continue</a></noscript>`;
  return SignInHtmlTemplate.replace(/\{[01]\}/g, (mark) => (mark === '{0}' ? escapeMarkup(name) : content));
}

/** The analytics wait in a cookie, so that the provider's redirect is all that the sign-in needs. */
export function leavingPage(settings: ExternalSettings, provider: Provider, path: string, url: string): string {
  const value = `encodeURIComponent(JSON.stringify(${settings.ClientAnalyticsData ?? ANALYTICS}))`;
  const attributes = literal(`; Path=${path}; Max-Age=600; SameSite=Lax`);
  return page(
    settings,
    provider,
    `try { document.cookie = "${ANALYTICS_COOKIE}=" + ${value} + ${attributes}; } catch {}`,
    url,
  );
}

export interface Outcome {
  status: number;
  message: string;
}

export function returningPage(
  settings: ExternalSettings,
  provider: Provider,
  outcome: Outcome,
  returnTo: string,
): string {
  const keep = (key: string, value: string): string => `sessionStorage.setItem(${literal(key)}, ${literal(value)});`;
  const status = keep(settings.BrowserSessionStatusKey, String(outcome.status));
  const message = keep(settings.BrowserSessionMessageKey, outcome.message);
  return page(settings, provider, `try { ${status} ${message} } catch {}`, returnTo);
}
