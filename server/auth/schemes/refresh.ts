import { Problem } from '../../problem.ts';
import { isObject } from '../../settings/fields.ts';
import type { Site } from '../../site.ts';
import { configuredSchemes, refreshPathOf } from '../configured-schemes.ts';

/** Each token scheme's path, which trades a refresh token for a new pair. */
export function mountRefresh({ app, settings, schemes, signIns }: Site): void {
  for (const configured of configuredSchemes(settings)) {
    const path = refreshPathOf(configured);
    const scheme = schemes.named(configured.name);
    if (!path || !scheme) continue;
    app.post(
      path,
      { config: { owner: `the refresh of the scheme ${configured.name} in Auth` } },
      async (request, reply) => {
        signIns.requirePrivate(request);
        const token = isObject(request.body) ? (request.body.refreshToken ?? request.body.refresh) : undefined;
        if (typeof token !== 'string')
          throw new Problem(400, undefined, { detail: 'Send the token as JSON: {"refreshToken": "..."}.' });
        const grant = await scheme.refresh?.(token);
        if (!grant) throw new Problem(401, undefined, { detail: 'The refresh token is not valid. Sign in again.' });
        return reply.headers(grant.headers).send(grant.body);
      },
    );
  }
}
