import type { Api, Reply } from '../../common/api.ts';
import type { DesktopBridge } from '../../common/bridge.ts';
import { expandChunk } from '../../common/compact-chunk.ts';
import { apiOver, replyFromJson } from '../../common/transport.ts';

/** Undefined in a browser. */
export const desktop: DesktopBridge | undefined = (window as { dbedit?: DesktopBridge }).dbedit;

export const isMac: boolean = navigator.userAgent.includes('Mac OS');

async function overHttp(name: string, input: unknown): Promise<Reply> {
  try {
    const response = await fetch('api', { method: 'POST', body: JSON.stringify({ name, input }) });
    const text = await response.text();
    return response.ok ? replyFromJson(text) : { failure: { code: 'invalid', message: text } };
  } catch (error) {
    const message = 'dbedit is no longer running. Start it again and open the address that it prints.';
    return { failure: { code: 'internal', message, detail: String(error) } };
  }
}

async function overBridge(bridge: DesktopBridge, name: string, input: unknown): Promise<Reply> {
  const reply = await bridge.call(name, JSON.stringify(input));
  return typeof reply === 'string' ? JSON.parse(reply) : { result: { chunk: expandChunk(reply) } };
}

export const api: Api = apiOver((name, input) => (desktop ? overBridge(desktop, name, input) : overHttp(name, input)));
