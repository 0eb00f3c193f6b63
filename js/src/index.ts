export type { Account } from './account.js';
export type { Audit, AuthorityCheck, Finding, StandingCheck, VersionCheck } from './audit.js';
export type { Prepared } from './call.js';
export { Client, type SubmitOptions, type Submitted } from './client.js';
export type { Bytes } from './content.js';
export { apiOptions } from './definitions.js';
export type { BlockEdited, Edited, EditOptions } from './editor.js';
export type { Erased } from './erasure.js';
export { CdeditError, type ErrorCode } from './errors.js';
export type { ForgetOptions, Forgotten } from './forgetting.js';
export { AttributeKeys } from './keys.js';
export { Ledger } from './ledger.js';
export { Passes } from './passes.js';
export { type Branch, explainAccess, type Explanation, parseAttributes } from './policy.js';
export { type BlockChange, type Change, Preparer } from './prepare.js';
export { nodeProvider, type ProviderOptions } from './provider.js';
export { type Opened, Reader } from './reader.js';
export {
  type GatheredReceipt,
  type ReceiptFile,
  type ReceiptOptions,
  type ReceiptStanding,
  type VerifiedReceipt,
  verifyReceipt,
} from './receipts.js';
export type { Findings, FindOptions, Match, Possible, Unsearched } from './search.js';
export type { Options, Receipt, Step } from './sender.js';
export type { Stall } from './stall.js';
export type { ContentAnswer, ContentStatus, GateStatus, Store } from './store.js';
export type { Privacy, Submission, Terms } from './submissions.js';
export * from './types.js';
export {
  type Difference,
  type Summary,
  verifyExport,
  type VerifyExportOptions,
  type VerifyOptions,
} from './verify.js';
export type { View } from './view.js';
export { type Wallet, type WalletOptions, walletSigner } from './wallet.js';
export { loadWasm } from './wasm.js';
