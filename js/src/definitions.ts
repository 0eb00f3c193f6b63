import type { ApiOptions } from '@polkadot/api/types';

const ids = [{ name: 'ids', type: 'Vec<H256>' }];
const withoutData = { extrinsic: {}, payload: {} };
/** polkadot.js would log the content or the pass of a request that fails. */
const unlogged = { noErrorLog: true };

/**
 * Options for `ApiPromise.create` that add `api.rpc.cdedit`. Nothing else needs them: the ledger's calls,
 * events and queries come from the chain's metadata.
 */
export const apiOptions = {
  rpc: {
    cdedit: {
      putContent: {
        description: 'Stores content whose id is live, and returns that id',
        params: [
          { name: 'author', type: 'AccountId32' },
          { name: 'salt', type: 'H256' },
          { name: 'content', type: 'Bytes' },
        ],
        type: 'H256',
        ...unlogged,
      },
      putContents: {
        description: 'Stores each content whose id is live, and returns the status of each',
        params: [
          { name: 'author', type: 'AccountId32' },
          { name: 'contents', type: 'Vec<(H256, Bytes)>' },
        ],
        type: 'Vec<Text>',
        ...unlogged,
      },
      getContent: {
        description: 'Returns a content, or why there is none',
        params: [
          { name: 'id', type: 'H256' },
          { name: 'pass', type: 'Text', isOptional: true },
        ],
        type: 'CdeditContentAnswer',
        ...unlogged,
      },
      getContents: {
        description: 'Returns the first of many contents, as many as fit one reply',
        params: [...ids, { name: 'pass', type: 'Text', isOptional: true }],
        type: 'Vec<CdeditContentAnswer>',
        ...unlogged,
      },
      contentStatus: { description: 'Returns the status of each content', params: ids, type: 'Vec<Text>' },
      countReplicas: { description: 'Returns how many nodes hold each content', params: ids, type: 'Vec<u32>' },
      storeStatus: { description: "Returns the content store's totals", params: [], type: 'CdeditStoreStatus' },
      gateStatus: {
        description: 'Returns which node this is, and whom it serves',
        params: [],
        type: 'CdeditGateStatus',
      },
    },
  },
  types: {
    CdeditContentAnswer: {
      status: 'Text',
      author: 'Option<AccountId32>',
      salt: 'Option<H256>',
      content: 'Option<Bytes>',
    },
    CdeditGateStatus: { node: 'Text', standing: 'Text', membersOnly: 'bool' },
    CdeditStoreStatus: {
      held: 'u64',
      heldBytes: 'u64',
      missing: 'u64',
      erased: 'u64',
      syncing: 'bool',
      finalized: 'u32',
      reconciled: 'u32',
      peers: 'u32',
    },
  },
  // Left out, these work all the same, after a warning.
  signedExtensions: { CheckAdmission: withoutData, WeightReclaim: withoutData },
} satisfies ApiOptions;
