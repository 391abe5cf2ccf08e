import type { DefaultTreeAdapterTypes } from 'parse5';
import { DbeditError } from '../../common/errors.ts';
import { shownUrl, webUrl } from './address.ts';
import type { Incoming, Outgoing, WebResponse } from './exchange.ts';
import type { Login } from './sign-ins.ts';
import { isRedirect, type Wire } from './wire.ts';

type Element = DefaultTreeAdapterTypes.Element;
type Page = Incoming & { url: URL };

export function isLoginPage({ headers, body }: Pick<Incoming, 'headers' | 'body'>): boolean {
  if (!/html/i.test(headers['content-type'] ?? '') || body.length > 2 ** 21) return false;
  return body.toString('latin1').match(/<input\s[^<>]*\btype\s*=\s*["']?password/gi) !== null;
}

export function soundsLikeLogin(address: string): boolean {
  return /log.?[io]n|sign.?[io]n|auth|session|sso/i.test(address);
}

/** Whether a login page came in place of what was asked for. `loginUrl` is that of the origin's sign-in, if it has one. */
export function isLoginInstead(response: WebResponse, isRedirected: boolean, loginUrl?: string): boolean {
  if (!isLoginPage(response)) return false;
  if (isRedirected) return loginUrl !== undefined || soundsLikeLogin(shownUrl(response.url));
  // A page of data may have a login box too.
  return loginUrl !== undefined && !/<table/i.test(response.body.toString('latin1'));
}

function within(root: DefaultTreeAdapterTypes.ParentNode, ...tags: string[]): Element[] {
  const found: Element[] = [];
  const waiting = root.childNodes.toReversed();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (!('tagName' in node)) continue;
    if (tags.includes(node.tagName)) found.push(node);
    for (const child of node.childNodes.toReversed()) waiting.push(child);
  }
  return found;
}

function attribute(element: Element, name: string): string | undefined {
  return element.attrs.find((own) => own.name === name)?.value;
}

function typeOf(control: Element): string {
  return attribute(control, 'type')?.toLowerCase() ?? (control.tagName === 'button' ? 'submit' : 'text');
}

/** What a browser would send once the user had typed their name and password. */
async function filledForm(
  page: Page,
  user: string,
  password: string,
): Promise<{ action: string; fields: URLSearchParams } | undefined> {
  const { parse } = await import('parse5');
  const forms = within(parse(page.body.toString()), 'form').map((form) => {
    const controls = within(form, 'input', 'button').filter(
      (one) => attribute(one, 'name') && attribute(one, 'disabled') === undefined,
    );
    return { form, controls, passwords: controls.filter((one) => typeOf(one) === 'password') };
  });
  // A form with two passwords registers a new user.
  const found = forms.find(({ passwords }) => passwords.length === 1);
  if (!found) return undefined;
  const { form, controls } = found;
  const secretAt = controls.findIndex((one) => typeOf(one) === 'password');
  const texts = controls.slice(0, secretAt).filter((one) => ['text', 'email', 'tel'].includes(typeOf(one)));
  const nameField = texts.find((one) => /user|login|mail/i.test(attribute(one, 'name') ?? '')) ?? texts.at(-1);
  const button = controls.find((one) => typeOf(one) === 'submit');
  const fields = new URLSearchParams();
  for (const control of controls) {
    const type = typeOf(control);
    const isChoice = type === 'checkbox' || type === 'radio';
    if (
      isChoice
        ? attribute(control, 'checked') === undefined
        : /submit|button|reset|image|file/.test(type) && control !== button
    )
      continue;
    const own = attribute(control, 'value') ?? (isChoice ? 'on' : '');
    fields.append(
      attribute(control, 'name') ?? '',
      control === nameField ? user : type === 'password' ? password : own,
    );
  }
  return { action: attribute(form, 'action') ?? '', fields };
}

/** Follows redirects as a browser does, as far as they stay within the origin. */
async function visit(wire: Wire, first: Outgoing, signal?: AbortSignal): Promise<Page> {
  let outgoing = first;
  for (let hops = 0; ; hops++) {
    const incoming = await wire.send(() => outgoing, { signal });
    const url = isRedirect(incoming) ? webUrl(incoming.headers.location ?? '', outgoing.url) : undefined;
    if (url?.origin !== first.url.origin || hops === wire.limits.redirects) return { ...incoming, url: outgoing.url };
    outgoing = incoming.status >= 307 ? { ...outgoing, url } : pageRequest(url);
  }
}

function pageRequest(url: URL): Outgoing {
  return { method: 'GET', url, headers: new Map([['accept', 'text/html, */*;q=0.8']]) };
}

/**
 * Whether a write's redirect shows that the session had ended. The write is then repeated, so any other page with a
 * password field will not do.
 */
export async function leadsToLogin(wire: Wire, from: URL, location: string, loginUrl: string): Promise<boolean> {
  try {
    const url = webUrl(location, from);
    return shownUrl(url) === shownUrl(loginUrl) && isLoginPage(await visit(wire, pageRequest(url)));
  } catch {
    // The redirect stays what it was.
    return false;
  }
}

/** Fills in the login page's form. The session's cookies stay in the wire. */
export async function submitLogin(wire: Wire, { signIn, secrets }: Login, signal?: AbortSignal): Promise<void> {
  const { origin, loginUrl = '', user = '' } = signIn;
  const refused = (message: string): DbeditError => new DbeditError('sign-in', message, { origin });
  wire.dropCookies(origin);
  const page = await visit(wire, pageRequest(webUrl(loginUrl)), signal);
  const form = await filledForm(page, user, secrets.secret ?? '');
  if (!form)
    throw refused(
      `${shownUrl(loginUrl)} has no form with a password. A page that builds its form with scripts needs another way to sign in.`,
    );
  const url = webUrl(form.action, page.url);
  if (url.origin !== origin)
    throw refused(`The login form would send the password to ${url.origin}, so it was not sent.`);
  const { headers } = pageRequest(url);
  headers.set('content-type', 'application/x-www-form-urlencoded').set('origin', origin).set('referer', page.url.href);
  const landed = await visit(wire, { method: 'POST', url, headers, body: form.fields.toString() }, signal);
  // The page after a login may well be missing: only its cookies matter.
  const isRefused = landed.url.href === url.href ? landed.status >= 400 : landed.status === 401;
  if (isRefused || (isLoginPage(landed) && (await filledForm(landed, '', ''))))
    throw refused(`${origin} did not accept the user name and password.`);
}
