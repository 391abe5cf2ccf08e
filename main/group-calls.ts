import type { Services } from './calls.ts';
import { configuredCalls } from './configured-calls.ts';
import { exportCalls } from './export/calls.ts';
import { importCalls } from './import/calls.ts';
import { sourceCalls } from './sources/calls.ts';
import { webCalls } from './web/calls.ts';

type Group = typeof configuredCalls | typeof sourceCalls | typeof webCalls | typeof importCalls | typeof exportCalls;
type Together<Each> = (Each extends unknown ? (each: Each) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** The calls that need nothing of the engine but its services. */
export function groupCalls(services: Services): Together<ReturnType<Group>> {
  return {
    ...configuredCalls(services),
    ...sourceCalls(services),
    ...webCalls(services),
    ...importCalls(services),
    ...exportCalls(services),
  };
}
