/** Hands the user's claims to SQL, as settings of the transaction or as parameters. */

import { plainAddress } from '../host/addresses.ts';
import type { Endpoint } from '../rest/endpoint.ts';
import type { Call, Feature } from '../rest/feature.ts';
import { has } from './annotations.ts';
import { claimIn, claimText, listOf } from './claim-values.ts';
import type { Claims } from './schemes/scheme.ts';
import type { AuthenticationOptions } from './settings.ts';

const CONTEXT = ['user_context'];
const PARAMETERS = ['user_parameters', 'user_params'];

/** Undefined where there is no user to ask. */
type Source = (call: Call) => string | null | undefined;

function sameName(one: string, other: string | null): boolean {
  return one.toLowerCase() === other?.toLowerCase();
}

function claimsJson(claims: Claims, { DefaultRoleClaimType: roles }: AuthenticationOptions): string {
  return JSON.stringify(
    claimIn(claims, roles) === null ? claims : { ...claims, [roles]: listOf(claimIn(claims, roles)) },
  );
}

function ofUser(read: (claims: Claims) => string | null): Source {
  return ({ identity }) => (identity ? read(identity.claims) : undefined);
}

const address: Source = ({ request }) => plainAddress(request.ip);

function contextSources(options: AuthenticationOptions): [string, Source][] {
  const { ContextKeyClaimsMapping, ClaimsJsonContextKey, IpAddressContextKey, DefaultRoleClaimType } = options;
  const sources = Object.entries(ContextKeyClaimsMapping).map(([key, claim]): [string, Source] => [
    key,
    ofUser((claims) => claimText(claimIn(claims, claim), claim === DefaultRoleClaimType)),
  ]);
  if (ClaimsJsonContextKey) sources.push([ClaimsJsonContextKey, ofUser((claims) => claimsJson(claims, options))]);
  if (IpAddressContextKey) sources.push([IpAddressContextKey, address]);
  return sources;
}

function parameterSources({ parameters, source }: Endpoint, options: AuthenticationOptions) {
  const mapping = Object.entries(options.ParameterNameClaimsMapping);
  return parameters.flatMap(({ name, type, optional }) => {
    const claim = mapping.find(([key]) => sameName(name, key))?.[1];
    // Without its value, a table's column would not filter, and a visitor would get every user's rows.
    const hasDefault = optional && source !== 'table' && source !== 'view';
    const filled = (read: Source) => [{ name, read, hasDefault }];
    if (claim !== undefined)
      return filled(ofUser((claims) => claimText(claimIn(claims, claim), Boolean(type.element))));
    if (sameName(name, options.ClaimsJsonParameterName)) return filled(ofUser((claims) => claimsJson(claims, options)));
    return sameName(name, options.IpAddressParameterName) ? filled(address) : [];
  });
}

export function claimsFeature(options: AuthenticationOptions): Feature {
  return {
    annotations: [...CONTEXT, ...PARAMETERS],
    stage(endpoint) {
      const context = options.UseUserContext || has(endpoint, CONTEXT) ? contextSources(options) : [];
      const parameters =
        options.UseUserParameters || has(endpoint, PARAMETERS) ? parameterSources(endpoint, options) : [];
      if (context.length + parameters.length === 0) return undefined;
      return {
        supplies: parameters.map(({ name }) => name),
        wrap: (next) => (call) => {
          for (const [key, read] of context) {
            const value = read(call);
            if (value !== undefined) call.context.set(key, value ?? '');
          }
          for (const { name, read, hasDefault } of parameters) {
            const value = read(call);
            if (value !== undefined || !hasDefault) call.values.set(name, value ?? null);
          }
          return next(call);
        },
      };
    },
  };
}
