export type { Audit, AuthorityCheck, Finding, StandingCheck, VersionCheck } from './audit.js';
export { Client, type Submitted } from './client.js';
export type { Bytes, Content } from './content.js';
export { apiOptions } from './definitions.js';
export type { BlockEdited, Edited, EditOptions } from './editor.js';
export type { Erased } from './erasure.js';
export { CdeditError, type ErrorCode } from './errors.js';
export { AttributeKeys } from './keys.js';
export { Ledger } from './ledger.js';
export { type Branch, explainAccess, type Explanation, parseAttributes } from './policy.js';
export { type BlockChange, type Change, type Prepared, Preparer } from './prepare.js';
export type { Account, Options, Receipt, Step } from './sender.js';
export type { ContentAnswer, ContentStatus, Store } from './store.js';
export * from './types.js';
export {
  type Difference,
  type Summary,
  verifyExport,
  type VerifyExportOptions,
  type VerifyOptions,
} from './verify.js';
export type { View } from './view.js';
export { loadWasm } from './wasm.js';
