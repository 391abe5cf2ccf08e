import { cancelled } from '../../common/errors.ts';
import type { WEB_INPUTS } from '../../common/web/api.ts';
import type { Answers, Services } from '../calls.ts';
import { startSignIn } from './new-sign-in.ts';

export function webCalls({ web, tasks }: Services): Answers<keyof typeof WEB_INPUTS> {
  const waiting = new Map<string, Promise<void>>();
  return {
    'web.signIns': () => ({ signIns: web.signIns.list(), trouble: web.signIns.trouble }),
    'web.signIn': async ({ task, ...given }) => {
      const started = startSignIn(web, given, tasks.start(task).signal);
      const done = started.then((one) => one.done).finally(() => tasks.forget(task));
      // The page may be gone before it asks for the outcome.
      done.catch(() => {});
      const { link } = await started;
      if (link) waiting.set(task, done);
      return { link };
    },
    'web.awaitSignIn': ({ task }) =>
      (waiting.get(task) ?? Promise.reject(cancelled())).finally(() => waiting.delete(task)),
    'web.signOut': ({ origin }) => {
      web.signIns.remove(origin);
      web.wire.dropCookies(origin);
      web.renewals.reset(origin, false);
    },
  };
}
