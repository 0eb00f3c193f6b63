/** Why the runtime turned a call down: in a block, or before it could enter one. */

import type { ApiPromise } from '@polkadot/api';
import type { SubmittableResultValue } from '@polkadot/api/types';
import { CdeditError } from './errors.js';
import { decide } from './rules.js';

export type DispatchError = NonNullable<SubmittableResultValue['dispatchError']>;

export function refusal(api: ApiPromise, error: DispatchError): CdeditError {
  if (error.isBadOrigin) return badOrigin();
  if (!error.isModule) {
    return new CdeditError('refused', `The chain refused the call: ${error.toString()}.`, { reason: error.type });
  }
  const { name, docs } = api.registry.findMetaError(error.asModule);
  return new CdeditError('refused', docs.join(' '), { reason: name });
}

/** The refusal behind the message with which the pool keeps a stranger's call out, if it is such a message. */
export function exclusion(api: ApiPromise, message: string): CdeditError | undefined {
  const why = decide('exclusion', message);
  if (why === 'bad-origin') return badOrigin();
  const error = Object.values(api.errors.cdedit ?? {}).find(({ meta }) => meta.index.toNumber() === why);
  return error && new CdeditError('refused', error.meta.docs.join(' '), { reason: error.meta.name.toString() });
}

function badOrigin(): CdeditError {
  return new CdeditError('refused', "Only the CA may do this. Sign with the CA's account.", {
    reason: 'BadOrigin',
  });
}
