import { accessFeature } from '../auth/access.ts';
import { claimsFeature } from '../auth/claims.ts';
import { mountExternal } from '../auth/external/external.ts';
import { loginFeature } from '../auth/login.ts';
import { secretsFeature } from '../auth/secret-parameters.ts';
import { cacheFeature } from '../cache/feature.ts';
import { describeFeature } from '../describe/feature.ts';
import { proxyFeature } from '../proxy/feature.ts';
import { httpTypesFeature } from '../proxy/http-types-feature.ts';
import type { Site } from '../site.ts';
import { validationFeature } from '../validation/feature.ts';
import type { Feature, RestServices } from './feature.ts';

/** Outermost first: validation, access and claims, cache, hash parameters, HTTP client types, proxy, login and logout. */
export async function restFeatures(site: Site, services: RestServices): Promise<Feature[]> {
  mountExternal(site, services);
  return [
    validationFeature(site, 'sent'),
    describeFeature,
    accessFeature(site, services),
    claimsFeature(site.settings.NpgsqlRest),
    validationFeature(site, 'supplied'),
    await cacheFeature(site, services),
    secretsFeature(site.signIns),
    httpTypesFeature(site, services),
    proxyFeature(site, services),
    loginFeature(site, services),
  ];
}
