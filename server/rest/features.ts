import type { Site } from '../site.ts';
import type { Feature, RestServices } from './feature.ts';

/** Outermost first: validation, access and claims, cache, hash parameters, HTTP client types, proxy, login and logout. */
export async function restFeatures(_site: Site, _services: RestServices): Promise<Feature[]> {
  return [];
}
