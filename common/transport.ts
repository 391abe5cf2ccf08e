import type { Api, CallName, Outputs, Reply } from './api.ts';
import { fromFailure } from './errors.ts';

/** The typed API over anything that can carry a call and its reply. */
export function apiOver(send: (name: string, input: unknown) => Promise<Reply>): Api {
  return async <Name extends CallName>(name: Name, input: unknown) => {
    const reply = await send(name, input);
    if ('failure' in reply) throw fromFailure(reply.failure);
    return reply.result as Outputs[Name];
  };
}

/** For a transport that carries only JSON, which has no typed arrays. */
export function replyToJson(reply: Reply): string {
  return JSON.stringify(reply, (_key, value: unknown) =>
    value instanceof Uint32Array ? { uint32: value.join() } : value,
  );
}

export function replyFromJson(text: string): Reply {
  return JSON.parse(text, (_key, value: { uint32?: string } | null) =>
    typeof value?.uint32 === 'string' ? Uint32Array.from(value.uint32.split(','), Number) : value,
  );
}
