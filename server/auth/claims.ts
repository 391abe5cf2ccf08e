/** Hands the user's claims to SQL, as settings of the transaction or as parameters. */

import { DbeditError } from '../../common/errors.ts';
import { plainAddress } from '../host/addresses.ts';
import { has } from '../rest/annotations/lookup.ts';
import type { Endpoint, Field } from '../rest/endpoint.ts';
import type { Call, Feature } from '../rest/feature.ts';
import type { Settings } from '../settings/schema.ts';
import { claimIn, claimText, listOf } from './claim-values.ts';
import type { Claims } from './schemes/scheme.ts';
import type { AuthenticationOptions } from './settings.ts';

const CONTEXT = ['user_context'];
const PARAMETERS = ['user_parameters', 'user_params'];

/** Undefined where there is no user to ask. */
type Source = (call: Call) => string | null | undefined;

type Names = Pick<Field, 'name' | 'wireName'>;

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

/** Whether parameters are filled from claims. */
export function takesClaims(comment: Pick<Endpoint, 'annotations'>, options: AuthenticationOptions): boolean {
  return options.UseUserParameters || has(comment, PARAMETERS);
}

/** `@param` may give a parameter a claim's name, and cannot take one away. */
function isCalled({ name, wireName }: Names, key: string | null): boolean {
  return sameName(name, key) || sameName(wireName, key);
}

/** The SQL names of the parameters that hold claims. */
export function claimParameterNames(options: AuthenticationOptions): string[] {
  const { ParameterNameClaimsMapping, ClaimsJsonParameterName, IpAddressParameterName } = options;
  return [...Object.keys(ParameterNameClaimsMapping), ClaimsJsonParameterName, IpAddressParameterName].filter(
    (name): name is string => Boolean(name),
  );
}

/** The one claim that a parameter of this name holds. */
export function claimFor(parameter: Names, options: AuthenticationOptions): string | undefined {
  return Object.entries(options.ParameterNameClaimsMapping).find(([key]) => isCalled(parameter, key))?.[1];
}

function sourceOf(parameter: Field, options: AuthenticationOptions): Source | undefined {
  const claim = claimFor(parameter, options);
  if (claim !== undefined)
    return ofUser((claims) => claimText(claimIn(claims, claim), Boolean(parameter.type.element)));
  if (isCalled(parameter, options.ClaimsJsonParameterName)) return ofUser((claims) => claimsJson(claims, options));
  return isCalled(parameter, options.IpAddressParameterName) ? address : undefined;
}

/** A client sends the field `id` of a routine's `_user` under the name of the claim `_user_id`. */
function refuseClaimFields({ name: parent, type }: Field, settings: Settings['NpgsqlRest']): void {
  for (const field of type.fields ?? []) {
    const name = parent + (settings.RoutineOptions.CustomTypeParameterSeparator ?? '_') + field.name;
    if (!sourceOf({ ...field, name, wireName: name }, settings.AuthenticationOptions)) continue;
    const fault = `The field ${field.name} of ${parent} reads as the claim ${name}, and a client could send it`;
    throw new DbeditError('invalid', `${fault}. Give ${parent} another name in the routine.`);
  }
}

function parameterSources({ parameters, source, operation }: Endpoint, settings: Settings['NpgsqlRest']) {
  return parameters.flatMap((parameter) => {
    if (source === 'function' || source === 'procedure') refuseClaimFields(parameter, settings);
    const read = sourceOf(parameter, settings.AuthenticationOptions);
    // Without its value, a table's column would not filter, and a visitor would get every user's rows.
    return read ? [{ name: parameter.name, read, hasDefault: parameter.optional && operation === undefined }] : [];
  });
}

export function claimsFeature(settings: Settings['NpgsqlRest']): Feature {
  const options = settings.AuthenticationOptions;
  return {
    annotations: [...CONTEXT, ...PARAMETERS],
    stage(endpoint) {
      const context = options.UseUserContext || has(endpoint, CONTEXT) ? contextSources(options) : [];
      const parameters = takesClaims(endpoint, options) ? parameterSources(endpoint, settings) : [];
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
