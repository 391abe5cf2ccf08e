import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../scripts/servers/ports.ts';
import { type Service, services, withServices } from '../../scripts/servers/services.ts';

async function environmentFor(service: Service, given: NodeJS.ProcessEnv): Promise<NodeJS.ProcessEnv> {
  let result: NodeJS.ProcessEnv = {};
  await withServices([service], given, async (env) => {
    result = env;
  });
  return result;
}

test.for(services)('$variable: a private server stands in, and is stopped even after a failure', async (service) => {
  let port = 0;
  const outcome = withServices([{ ...service, usualPort: await freePort() }], {}, async (env) => {
    port = Number(new URL(env[service.variable] ?? '').port);
    expect(await service.accepts(port)).toBe(true);
    throw new Error('the tests failed');
  });
  await expect(outcome).rejects.toThrow('the tests failed');
  expect(await service.accepts(port)).toBe(false);
});

test.for(services)('$variable: a running server is used and left running, unless a URL is set', async (service) => {
  const running = await service.start();
  onTestFinished(running.stop);
  const nearby = { ...service, usualPort: running.port };
  expect(await environmentFor(nearby, {})).toEqual({ [service.variable]: running.url });
  expect(await service.accepts(running.port)).toBe(true);

  const chosen = { [service.variable]: 'chosen' };
  expect(await environmentFor(nearby, chosen)).toEqual(chosen);
});
